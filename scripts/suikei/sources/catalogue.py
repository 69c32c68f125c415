"""The publishers' tables that we know. A sheet is the first one whose patterns it matches."""

from dataclasses import replace
from functools import partial

from suikei.language import _
from suikei.sources import pages
from suikei.sources.publication import Facets, Publication
from suikei.sources.words import ALL_AGES, OPEN
from suikei.tables.geography import NATION
from suikei.tables.tidy import TOTAL

_JAPAN: Facets = {"region": NATION}
_PEOPLE: Facets = {"measure": "population"}
_NO_NATIONALITY: Facets = {"nationality": None}  # not even `total`
_DERIVED = "性比|sexratio|平均年齢|年齢中位数|構成比|百分率|割合|係数|指数"

TIDY = Publication("user", "", _("a tidy table"))
ESTAT = Publication("estat", "e-Stat", _("an e-Stat table"), omits_unknown_age=True)

_CENSUS = Publication(
    "census",
    "国勢調査",
    _("a census table"),
    patterns=("国勢調査|国籍総数か日本人",),
    serves="municipal_census municipal_history census_imputed census census_nationality",
    repeats=_DERIVED,
    implies=_PEOPLE,
    omits_unknown_age=True,
)
_CENSUS_TABLES = [
    replace(
        _CENSUS,
        name="国勢調査 時系列データ",
        description=_("the censuses' time series"),
        patterns=(r"元号\|和暦\(年\)\|西暦\(年\)", r"人口\(総数\)"),
        serves="history",
        implies=_JAPAN,
        dash="unknown",
        falls_short="age region",
    ),
    replace(
        _CENSUS,
        name="国勢調査 時系列データ",
        description=_("the censuses' time series"),
        patterns=(r"年齢3区分_時系列",),
        serves="",  # three age groups are too few for any input
        falls_short="age",
    ),
    replace(
        _CENSUS, patterns=(r"コード\|全国,都道府県,市区町村[^|]*\|総数\|男\|女",), number="1-1"
    ),
    _CENSUS,
]

_MAIN_RESULTS = Publication(
    "census",
    "国勢調査 都道府県・市区町村別の主な結果",
    _("the census's main results"),
    patterns=("国勢調査", "都道府県・市区町村別の主な結果"),
    serves="household_counts",
    straighten=pages.household_columns,
    is_compendium=True,
    implies=_NO_NATIONALITY,
    dash="zero",
)
_HOUSEHOLD_TABLES = [
    _MAIN_RESULTS,
    replace(
        _MAIN_RESULTS,
        publisher="ssdse",
        name="SSDSE（教育用標準データセット）",
        description=_("the SSDSE table of municipalities"),
        patterns=(r"\|prefecture\|municipality\|", r"\|a710101\|"),
    ),
]

_ESTIMATES = Publication(
    "estimates",
    "人口推計",
    _("the population estimates"),
    patterns=(r"統計名:\|?人口推計|人口及び人口増減|出生児数・死亡者数",),
    serves="estimates_ages margin_nationality_ages estimates margin_nationality_regions",
    repeats=_DERIVED,
    implies=_JAPAN,
    titled="month",
)
_OF_JAPAN = "人口性比|-総人口[,、]日本人人口|totalpopulation"  # a prefecture's own table has none
_ESTIMATES_TABLES = [
    replace(
        _ESTIMATES,
        patterns=("都道府県[,、]男女別人口", "日本人人口", _OF_JAPAN),
        straighten=partial(pages.cross_table, side="region", across="sex"),
    ),
    replace(
        _ESTIMATES,
        patterns=(r"年齢\(各歳\)[,、]男女別人口", "日本人人口", _OF_JAPAN),
        straighten=partial(pages.cross_table, side="age", across="sex"),
    ),
    _ESTIMATES,
]

_MOVES = Publication(
    "migration_report",
    "住民基本台帳人口移動報告",
    _("the report on internal migration"),
    patterns=("人口移動報告|reportoninternalmigration",),
    serves="moves_between moves_by_age history",
    repeats="圏|大都市|市(/|$)|区部|転入超過数",
    dash="zero",
)
_MOVES_TABLES = [
    replace(
        _MOVES,
        patterns=(r"年齢\(5歳階級\)[^|]*(転入者|転出者|転入超過)数", "移動者|移動報告"),
        straighten=partial(pages.cross_table, side="region", across="age"),
        repeats="再掲",
        titled="sex",
        ages_miss_by=10,
    ),
    # A prefecture's row adds up its towns', and so holds the moves between them.
    replace(_MOVES, patterns=("他市区町村(から|へ)の転[入出]者数",), serves=""),
    _MOVES,
]

_REGISTER = Publication(
    "register",
    "住民基本台帳に基づく人口、人口動態及び世帯数",
    _("the Basic Resident Register"),
    patterns=("住民基本台帳|人住民",),
    serves="register_ages municipal_register",
    repeats="修正|世帯",
    implies=_PEOPLE,
    titled="month",
    needs="nationality",
    dash="zero",
    withholds=True,
    falls_short="age",
)
_ADDED, _REMOVED = "住民票記載数/", "住民票消除数/"
_REGISTER_FLOWS = replace(
    _REGISTER,
    patterns=("住民票記載数",),
    serves="register_flows municipal_flows",
    heads={
        rf"{side}{head}(/|$)": {"measure": measure}
        for side, head, measure in [
            (_ADDED, "転入者数", "arrivals"),
            (_ADDED, r"転入者数\(国内\)", "in_migrants"),
            (_ADDED, r"転入者数\(国外\)", "immigrants"),
            (_ADDED, "出生者数", "births"),
            (_ADDED, r"その他(\(その他\)|\(法第.*\))?", "other_additions"),
            (_ADDED, r"計\(a\)", "_additions"),
            (_REMOVED, "転出者数", "departures"),
            (_REMOVED, r"転出者数\(国内\)", "out_migrants"),
            (_REMOVED, r"転出者数\(国外\)", "emigrants"),
            (_REMOVED, "死亡者数", "deaths"),
            (_REMOVED, r"その他(\(その他\)|\(法第.*\))?", "other_removals"),
            (_REMOVED, r"計\(b\)", "_removals"),
            ("", r"その他\(帰化等?\)", "naturalisations"),
            ("", r"その他\(国籍喪失\)", "nationality_losses"),
        ]
    },
    repeats=r"人口|世帯|増[加減]|\(計\)",
    titled="",
)
# The table of all residents gives its other entries only as a sum.
_REGISTER_FLOWS_OF_ALL = replace(
    _REGISTER_FLOWS,
    patterns=("住民票記載数", r"\(総計\)"),
    heads={
        **_REGISTER_FLOWS.heads,
        rf"{_ADDED}その他\(計\)": {"measure": "other_additions"},
        rf"{_REMOVED}その他\(計\)": {"measure": "other_removals"},
    },
    repeats=r"人口|世帯|増[加減]|者数\(計\)",
)
_TOKYO = Publication(
    "tokyo",
    "住民基本台帳による東京都の世帯と人口",
    _("Tokyo's register by age"),
    patterns=(r"地域階層\|地域コード", "日本人"),
    repeats="地域階層",
    asides="年齢階層",
    implies=_PEOPLE,
    titled="month",
)

_INDICATORS: dict[str, Facets] = {
    "1101": _PEOPLE | {"age": ALL_AGES},
    "1102": _PEOPLE | {"nationality": "japanese"},
    **{f"12{n:02}": _PEOPLE | {"age": (5 * n - 5, 5 * n - 1)} for n in range(1, 21)},
    "1221": _PEOPLE | {"age": (100, OPEN)},
    "1418": _PEOPLE | {"age": (80, OPEN)},
    "4101": {"measure": "births", "nationality": "japanese"},
    "4103": {"measure": "tfr", "nationality": "japanese"},
    "4200": {"measure": "deaths", "nationality": "japanese"},
    "5101": {"measure": "in_migrants", "nationality": "japanese"},
    "5102": {"measure": "out_migrants", "nationality": "japanese"},
    "5103": {"measure": "in_migrants"},
    "5104": {"measure": "out_migrants"},
}
_HOMES = {
    "710101": "households",
    "710201": "household_members",
    "810105": "one_person",
    "8301": "one_person_65",
}
_SSDS = Publication(
    "ssds",
    "社会・人口統計体系",
    "社会・人口統計体系",
    patterns=(r"\|a\d{4,7}[_|]",),
    serves="history",
    heads={
        **{rf"^a{code}(0[12])?(_|$)": facets for code, facets in _INDICATORS.items()},
        r"^a\d{4}01(_|$)": {"sex": "male"},
        r"^a\d{4}02(_|$)": {"sex": "female"},
        **{rf"^a{code}(_|$)": {"measure": name, "sex": TOTAL} for code, name in _HOMES.items()},
    },
    repeats=r"^#?[a-m]\d{4}",
    falls_short="age",
    is_compiled=True,
)
_COMPILATIONS = [
    replace(
        _SSDS,
        publisher="ssdse",
        name="SSDSE（教育用標準データセット）",
        description=_("the SSDSE series by prefecture"),
        patterns=(r"地域コード\|都道府県\|総人口\|総人口\(男\)",),
        heads={
            r"^出生数(\(.\))?$": {"measure": "births", "nationality": "japanese"},
            r"^死亡数(\(.\))?$": {"measure": "deaths", "nationality": "japanese"},
            "^合計特殊出生率$": {"measure": "tfr", "nationality": "japanese"},
        },
        repeats="^(?!総人口|日本人人口|転[入出]者数)",
    ),
    _SSDS,
    Publication(
        "dashboard",
        "統計ダッシュボード",
        _("a series of the Statistics Dashboard"),
        patterns=(r"\|時点\|地域コード\|地域\|", "注記"),
        serves="history",
        heads={"^(出生数|死亡数|合計特殊出生率)": {"nationality": "japanese"}},
        falls_short="region",
        is_compiled=True,
    ),
]

_IPSS = Publication(
    "ipss",
    "日本の将来推計人口",
    _("an IPSS projection"),
    patterns=("出生[中高低]位",),
    serves="control margin_ages official_national",
    repeats=_DERIVED,
)
_IPSS_NATIONAL = replace(_IPSS, implies=_JAPAN | _PEOPLE | {"unit": 1000.0}, titled="variant")
_IPSS_TABLES = [
    replace(
        _IPSS_NATIONAL,
        patterns=("人口ピラミッド", "将来推計人口"),
        straighten=partial(pages.cross_table, side="age", across="year"),
        titled="variant sex",
    ),
    replace(
        _IPSS_NATIONAL,
        patterns=(r"男女,?年齢\(?(各歳|5歳階級)\)?別.{0,3}人口", "出生[中高低]位"),
        straighten=pages.blocks_of_ages,
    ),
    replace(
        _IPSS_NATIONAL,
        patterns=("死亡中位仮定", "出生中位", "人口"),
        straighten=pages.nine_variants,
    ),
    replace(
        _IPSS,
        patterns=("合計特殊出生率", "中位", "高位", "低位"),
        straighten=partial(pages.cross_table, side="year", across="variant"),
        implies=_JAPAN | _NO_NATIONALITY,
    ),
    replace(
        _IPSS,
        description=_("IPSS's future life tables"),
        patterns=(r"将来生命表|\|at7[a-c]?\(\d+\)[mf]\|",),
        serves="mortality",
        straighten=pages.blocks_of_ages,
        heads={r"死亡(確)?率|(^|/)n?q\(?x": {"measure": "qx"}},
        repeats=r"生存|死亡数|定常|余命|(^|/)n?[ldtep]\(?x",
        implies=_JAPAN | _NO_NATIONALITY,
        titled="variant sex",
        needs="sex",
    ),
    replace(
        _IPSS,
        name="日本の地域別将来推計人口",
        patterns=("市などの別",),
        serves="official_regional official_latest",
        implies=_PEOPLE,
    ),
    _IPSS,
]

_LIFE_TABLE = Publication(
    "life_tables",
    "都道府県別生命表",
    _("a prefectural life table"),
    patterns=("都道府県別生命表", "生存数"),
    serves="regional_life_tables life_expectancy",
    straighten=pages.blocks_of_ages,
    heads={"死亡率": {"measure": "qx"}, "平均余命": {"measure": "life_expectancy"}},
    repeats="生存数|死亡数|定常人口",
    implies=_NO_NATIONALITY,
    titled="region sex",
    needs="region sex",
)
_VITAL = Publication(
    "vital",
    "人口動態統計",
    _("the vital statistics"),
    patterns=(
        r"統計名:\|人口動態|人口動態統計\|[上中下]巻|出生数_総数"
        r"|^(?=.*\|10040\b).*\|出生数\|",  # the API's values have no title, only this item's code
    ),
    serves="vital_statistics",
    repeats=_DERIVED,
    implies=_JAPAN | {"nationality": "japanese"},
    falls_short="region sex",  # a few births' and deaths' are not known
)
_VITAL_TABLES = [
    replace(
        _VITAL,
        patterns=("都道府県別にみた年次別",),
        straighten=partial(pages.cross_table, side="region", across="year"),
    ),
    _VITAL,
]

_JMD = Publication(
    "jmd",
    "Japanese Mortality Database",
    _("the Japanese Mortality Database"),
    patterns=(r"jmd|hmd|\((period)?\|?1x1\)",),
    serves="death_rates regional_life_tables",
    implies=_NO_NATIONALITY,
    titled="region",
    needs="region",
)
_HFD = replace(
    _JMD,
    publisher="hfd",
    name="Human Fertility Database",
    description=_("the Human Fertility Database"),
    patterns=(r"lexis\|?squares",),
    serves="birth_rates",
    heads={
        r"^asfr(\dp?)?$": {"measure": "fertility_rate"},
        r"^(total|b\dp?)$": {"measure": "births"},
        **{rf"^(asfr|b){order}p?$": {"order": order} for order in range(1, 6)},
    },
)
_HFD_BY_COHORT = replace(
    _HFD,
    description=_("fertility by birth cohort (not by year and age, as JPNasfrRR.txt)"),
    patterns=(r"parallelograms|lexis\|?triangles",),
    serves="",
    is_unusable=True,
)

_IMMIGRATION = [
    Publication(
        "foreign_residents",
        "在留外国人統計",
        _("the statistics of foreign residents"),
        patterns=("在留外国人統計",),
        heads={"^人数": _PEOPLE},
        implies=_JAPAN | {"nationality": "foreign"},
    ),
    Publication(
        "estat",
        "出入国管理統計",
        _("border crossings (出入国者), tourists' among them"),
        patterns=(r"出入国管理統計|\|出入国者\|",),
        is_unusable=True,
    ),
]
MERGERS = Publication(
    "estat",
    "廃置分合等情報",
    _("e-Stat's list of municipal mergers"),
    patterns=("廃置分合等施行年月日", "改正事由"),
    serves="municipal_changes",
)

CATALOGUE = [
    MERGERS,
    *_HOUSEHOLD_TABLES,
    *_COMPILATIONS,
    _HFD,
    _HFD_BY_COHORT,
    _JMD,
    *_IMMIGRATION,
    *_MOVES_TABLES,
    _TOKYO,
    _REGISTER_FLOWS_OF_ALL,
    _REGISTER_FLOWS,
    _REGISTER,
    *_ESTIMATES_TABLES,
    _LIFE_TABLE,
    *_IPSS_TABLES,
    *_VITAL_TABLES,
    *_CENSUS_TABLES,
]
