"""All that is known of each input: one record, under the name that `inputs` gives it.

The settings, the readers, `suikei init` and docs/inputs.md all take it from here. Which steps read
an input is in `steps.py`. The Snakefile imports this, so it imports no pandas.
"""

from collections.abc import Container
from dataclasses import dataclass
from typing import Literal, NamedTuple

from suikei.language import _


class Gain(NamedTuple):
    """What `suikei init` says that a download would improve."""

    rank: int  # by how far the main projection moves without it: see docs/inputs.md
    text: str


class Editable(NamedTuple):
    """The workbook in which an assumption is exported, to be edited and given back."""

    step: str  # the one that builds it
    title: str


@dataclass(frozen=True)
class Role:
    """What a table is for. Lists of names are separated by spaces."""

    holds: str
    where: str  # a user gets it
    keys: str  # the key columns that it needs
    measures: str  # it needs one of these

    # What `data_cutoff` does: it cuts observations by year, hides a projection whose base is later,
    # and leaves the user's own assumptions alone.
    kind: Literal["observed", "projection", "assumed"] = "observed"
    is_shared: bool = False  # no scenario may have its own
    is_margin: bool = False  # the base is fitted to it
    is_of_towns: bool = False
    is_of_districts: bool = False  # a town's own file, read by `sources/districts/`
    editable: Editable | None = None
    # A section, and those of its settings that state the same thing. A later file's table
    # replaces them.
    replaces: tuple[str, str] | None = None

    # What else a table is refused for.
    is_complete: bool = False  # it has every combination of its keys, so a gap is a lost row
    nationality: str = ""  # a table of only another would be taken for this one

    # How `suikei init` knows it. A publisher's table also names its inputs, in `catalogue.py`.
    tidy_rank: int = 0  # if its columns alone tell a tidy table; of several, the lowest is taken
    is_imputed: bool = False  # its title says that the unknowns were allotted
    has_foreigners: bool = False
    pair: str = ""  # measures that it needs together, and that may come in a file each
    pair_publisher: str = ""  # who publishes them so
    takes_latest: bool = False  # the latest table is taken; else `assignment.py` chooses

    # What `suikei init` says if it is missing.
    needed_without: str = ""  # a run needs either this input or that one
    gain: Gain | None = None

    def missing_from(self, columns: Container[str]) -> list[str]:
        """The columns that it needs and a table has not."""
        missing = [key for key in self.keys.split() if key not in columns]
        if self.measures and not any(measure in columns for measure in self.measures.split()):
            missing.append(" / ".join(self.measures.split()))
        return missing


_TIDY = _("a tidy table of your own")
_TEMPLATE = _("a table of your own, for which `suikei init` writes a template")
_POPULATION = "year region sex age", "population"
_BY_AGE = "year region sex age", "out_migrants"

ROLES = {
    "census": Role(
        _("The base population by prefecture, sex and age, with or without nationality"),
        _("e-Stat, 国勢調査 人口等基本集計 table 2-1, 原数値, of the latest year (b02_01.xlsx)"),
        *_POPULATION,
        is_shared=True,
        nationality="total",
    ),
    "census_imputed": Role(
        _(
            "The census with its unknowns imputed: by prefecture or for Japan, by age or"
            " nationality"
        ),
        _("e-Stat, 国勢調査 不詳補完値 table 2-1 (2025: statInfId 000040506653)"),
        "year region",
        "population",
        is_shared=True,
        is_imputed=True,
        gain=Gain(7, _("People of unknown age or nationality would be allotted as officially.")),
    ),
    "census_nationality": Role(
        _("The foreigners whom the census counted as such, by prefecture"),
        _("e-Stat, 国勢調査 人口等基本集計 (2025: table 56, statInfId 000040506634)"),
        "year region nationality",
        "population",
        is_shared=True,
        has_foreigners=True,
    ),
    "history": Role(
        _("Past censuses by prefecture, with TFR, births, deaths and migrants where known"),
        _("e-Stat, 社会・人口統計体系 都道府県データ 基礎データ A (table 0000010101)"),
        "year region",
        "population tfr",
        needed_without="moves_by_age",
        gain=Gain(
            1, _("Migration would rest on three periods between censuses, and on yearly moves.")
        ),
    ),
    "margin_ages": Role(
        _("The official national base by sex and age, unknowns allotted"),
        _("IPSS, 日本の将来推計人口, table 1-9"),
        "year sex age",
        "population",
        is_shared=True,
        is_margin=True,
        nationality="total",
    ),
    "margin_nationality_ages": Role(
        _("The official national base by nationality, sex and age"),
        _("e-Stat, 人口推計 各月1日現在人口 table 003"),
        "year nationality sex age",
        "population",
        is_shared=True,
        is_margin=True,
    ),
    "margin_nationality_regions": Role(
        _("The official base by prefecture, nationality and sex"),
        _("e-Stat, 人口推計 各年10月1日現在人口 table 005"),
        "year region nationality sex",
        "population",
        is_shared=True,
        is_margin=True,
    ),
    "vital_statistics": Role(
        _("Yearly births, deaths or TFR of the Japanese, for years that `history` lacks"),
        _("e-Stat, 人口動態統計 都道府県別にみた年次別 出生数, or 合計特殊出生率 (table 4.5)"),
        "year region",
        "births deaths tfr",
        gain=Gain(5, _("Prefectures' births would be observed up to the latest year.")),
    ),
    "estimates": Role(
        _("The official estimates for 1 October by prefecture, nationality and sex"),
        _("e-Stat, 人口推計 各年10月1日現在人口 table 005"),
        "year region sex",
        "population",
        gain=Gain(8, _("The population would follow the official estimates since the census.")),
    ),
    "estimates_ages": Role(
        _("The official estimates for Japan by nationality, sex and age"),
        _("e-Stat, 人口推計 各年10月1日現在人口 table 001"),
        "year sex age",
        "population",
    ),
    "fertility": Role(
        _("Future fertility by year and age: vital-statistics rates, or by mother's nationality"),
        _("IPSS, 日本の将来推計人口, as a tidy table"),
        "year age",
        "fertility_rate",
        kind="projection",
        editable=Editable("fertility", _("Fertility")),
        replaces=("fertility", "source long_run_tfr long_run_year mean_age curve"),
        is_complete=True,
    ),
    "birth_rates": Role(
        _("Observed national fertility by year and age, and birth order if known"),
        _("Human Fertility Database, JPNasfrRR.txt"),
        "year age",
        "fertility_rate",
        needed_without="fertility",
    ),
    "foreign_fertility": Role(
        _("The age pattern of foreign women's fertility"),
        _TIDY,
        "age",
        "fertility_rate",
        is_complete=True,
    ),
    "japanese_share": Role(
        _("c(x): the share of foreign mothers' babies who are Japanese"),
        _TIDY,
        "age",
        "japanese_share",
        is_complete=True,
        tidy_rank=6,
        takes_latest=True,
    ),
    "mortality": Role(
        _("Future national probabilities of dying by year, sex and age"),
        _(
            "IPSS, 日本の将来推計人口 (2023), 将来生命表: ATable7.xlsx, and 7B and 7C for the"
            " variants"
        ),
        "year sex age",
        "qx",
        kind="projection",
        editable=Editable("mortality", _("Mortality")),
        replaces=("mortality", "source first_year interval slowdown target smoothing"),
        is_complete=True,
        tidy_rank=1,
        gain=Gain(
            6, _("Mortality would follow IPSS's life tables, not a model fitted to the past.")
        ),
    ),
    "death_rates": Role(
        _("Observed national deaths and exposures by year, sex and age"),
        _("Japanese Mortality Database, Deaths_1x1.txt and Exposures_1x1.txt"),
        "year sex age",
        "exposure",
        tidy_rank=10,
        pair="deaths exposure",
        pair_publisher="jmd",
        needed_without="mortality",
    ),
    "life_expectancy": Role(
        _("Prefectures' life expectancy at birth"),
        _("MHLW, 都道府県別生命表, as a tidy table"),
        "year region sex",
        "life_expectancy",
        tidy_rank=2,
    ),
    "regional_life_tables": Role(
        _("Prefectures' own life tables by single age"),
        _(
            "e-Stat, 都道府県別生命表; or the Japanese Mortality Database, a prefecture's"
            " Mx_1x1.txt"
        ),
        "year region sex age",
        "qx death_rate",
    ),
    "register_flows": Role(
        _("The register's births, international moves and naturalisations by prefecture"),
        _("MIC, 住民基本台帳に基づく人口、人口動態及び世帯数, the files *ntjin and *gtjin"),
        "year region nationality",
        "immigrants",
        tidy_rank=9,
        gain=Gain(3, _("Foreigners' births and naturalisations would be observed, not assumed.")),
    ),
    "register_ages": Role(
        _("The register's residents by prefecture, nationality, sex and age"),
        _("MIC, 住民基本台帳に基づく人口、人口動態及び世帯数, the files *ntnen and *gtnen"),
        "year region nationality sex age",
        "population",
        gain=Gain(2, _("Foreigners' migration would be fitted to how their numbers changed.")),
    ),
    "foreign_inflow": Role(
        _("A path for foreigners' net inflow, by year and optionally sex"),
        _TIDY,
        "year",
        "net_migrants",
        kind="assumed",
        editable=Editable("international", _("Foreigners' net inflow")),
        replaces=("international", "foreign_inflow trend_until"),
        nationality="foreign",
    ),
    "foreign_inflow_series": Role(
        _("Foreigners' observed net inflow by year, in place of the register's"),
        _TIDY,
        "year",
        "net_migrants",
        nationality="foreign",
    ),
    "foreign_inflow_ages": Role(
        _("Shares of foreigners' net inflow by sex and age, or a series of them by year"),
        _("IPSS, 日本の将来推計人口, as a tidy table"),
        "sex age",
        "share",
        is_complete=True,
        nationality="foreign",
        tidy_rank=3,
        takes_latest=True,
    ),
    "japanese_migration": Role(
        _("Net international migration rates of the Japanese, or a series of them by year"),
        _("IPSS, 日本の将来推計人口, as a tidy table"),
        "sex age",
        "net_migration_rate",
        editable=Editable("international", _("International migration of the Japanese")),
        is_complete=True,
        nationality="japanese",
        tidy_rank=4,
        takes_latest=True,
    ),
    "naturalisation": Role(
        _("Naturalisation rates by sex and age, or a series of them by year"),
        _TIDY,
        "sex age",
        "naturalisation_rate",
        editable=Editable("international", _("Naturalisation")),
        is_complete=True,
        tidy_rank=5,
        takes_latest=True,
    ),
    "moves_by_age": Role(
        _("Migrants into and out of each prefecture by sex and age"),
        _(
            "e-Stat, 住民基本台帳人口移動報告 年齢（5歳階級）別 転入者数 and 転出者数 (2025:"
            " statInfId 000040407040, 000040407041)"
        ),
        *_BY_AGE,
        tidy_rank=8,
        pair="in_migrants out_migrants",
        pair_publisher="migration_report",
        gain=Gain(4, _("Each prefecture would have its own ages of moving, not a standard curve.")),
    ),
    "moves_between": Role(
        _("Migrants by origin and destination"),
        _("e-Stat, 住民基本台帳人口移動報告, table 2 (2025: statInfId 000040407039)"),
        "year origin destination sex",
        "migrants",
        tidy_rank=7,
    ),
    "moves_target": Role(
        _("Migrants in and out by sex and age, as the target of `migration.trend`"),
        _TIDY,
        *_BY_AGE,
        kind="assumed",
    ),
    "control": Role(
        _("An official national projection to adjust to, in place of our own"),
        _("IPSS, 日本の将来推計人口, table 1-9"),
        "year sex age",
        "population",
        kind="projection",
        nationality="total",
    ),
    "municipal_census": Role(
        _("Municipalities' population by sex and 5-year age"),
        _("e-Stat, 国勢調査 人口等基本集計 table 2-7 (2025: statInfId 000040506431)"),
        *_POPULATION,
        is_shared=True,
        is_of_towns=True,
    ),
    "municipal_history": Role(
        _("Municipalities' past censuses"),
        _("e-Stat, earlier 国勢調査: municipalities by sex and 5-year age; or a tidy table"),
        *_POPULATION,
        is_of_towns=True,
    ),
    "municipal_register": Role(
        _("The register's residents by municipality, for several years"),
        _("MIC, 住民基本台帳に基づく人口、人口動態及び世帯数, the files *nsnen and *gsnen"),
        "year region sex",
        "population",
        is_of_towns=True,
    ),
    "municipal_changes": Role(
        _("Municipal codes that changed or merged"),
        _("e-Stat, 廃置分合等情報; or a tidy table"),
        "old_region new_region",
        "",
        kind="assumed",
        is_of_towns=True,
        tidy_rank=11,
        takes_latest=True,
    ),
    "municipal_flows": Role(
        _("The register's births, deaths and moves by municipality"),
        _("MIC, 住民基本台帳に基づく人口、人口動態及び世帯数, the files *nsjin and *gsjin"),
        "year region",
        "births deaths in_migrants",
        is_of_towns=True,
    ),
    "household_counts": Role(
        _("Private and one-person households at a census, by prefecture or municipality"),
        _("e-Stat, 国勢調査 都道府県・市区町村別の主な結果 (2020: statInfId 000032143614)"),
        "year region",
        "households",
    ),
    "household_heads": Role(
        _("Heads of all and of one-person households by sex and age, for Japan or by area"),
        _TIDY,
        "year age",
        "households",
    ),
    "official_national": Role(
        _("For the backtest: the national projection behind a past official regional one"),
        _("IPSS, 日本の将来推計人口 (2017), table 1-9A"),
        "year sex age",
        "population",
        nationality="total",
    ),
    "official_regional": Role(
        _("For the backtest and visions: a past official regional projection"),
        _("IPSS, 日本の地域別将来推計人口 (2018)"),
        *_POPULATION,
    ),
    "official_latest": Role(
        _(
            "For the comparison, the backtest and visions: areas' totals, as officially projected"
            " from the census before `backtest.test_census`"
        ),
        _("IPSS, 日本の地域別将来推計人口 (2023), suikei_kekka.xlsx; or a tidy table"),
        "year region",
        "population",
    ),
    "town_register": Role(
        _("A town's own resident register by district and age, for two years or more"),
        _("the town's 町丁別・年齢別人口; the open data 地域・年齢別人口; or a tidy table"),
        "date district sex age",
        "population",
        is_shared=True,
        is_of_districts=True,
    ),
    "district_changes": Role(
        _("Districts that were renamed, split or merged"),
        _TEMPLATE,
        "date old_district new_district",
        "share",
        kind="assumed",
        is_shared=True,
        is_of_districts=True,
    ),
    "district_groups": Role(
        _("The groups that districts belong to, such as school districts"),
        _TEMPLATE,
        "grouping group district",
        "share",
        kind="assumed",
        is_shared=True,
        is_of_districts=True,
    ),
    "need_rates": Role(
        _("Rates of a need by sex and age, such as certification for long-term care"),
        _TEMPLATE,
        "need sex age",
        "rate",
        kind="assumed",
        is_shared=True,
        is_of_districts=True,
    ),
    "estates": Role(
        _("New housing estates: their district, year and dwellings"),
        _TEMPLATE,
        "district year",
        "dwellings",
        kind="assumed",
        is_shared=True,
        is_of_districts=True,
    ),
}
# Steps use only the later years of these, and say which to `observed.require_sound`.
LONG_SERIES = (
    *("census", "history", "vital_statistics", "death_rates"),
    *("municipal_census", "municipal_history"),
)
MARGINS = [name for name, role in ROLES.items() if role.is_margin]
EDITABLE = {name: role.editable for name, role in ROLES.items() if role.editable}
