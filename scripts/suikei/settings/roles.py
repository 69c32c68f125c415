"""What each input is for, where a user gets it, and what it must hold."""

from typing import Literal, NamedTuple

from suikei.language import _


class Role(NamedTuple):
    holds: str
    where: str
    keys: str  # the key columns that it needs, separated by spaces
    measures: str  # it needs one of these
    # What `data_cutoff` does: it cuts observations by year, hides a projection whose base is later,
    # and leaves the user's own assumptions alone.
    kind: Literal["observed", "projection", "assumed"] = "observed"


_TIDY = _("a tidy table of your own")
_POPULATION = "year region sex age", "population"
_BY_AGE = "year region sex age", "out_migrants"

ROLES = {
    "census": Role(
        _("The base population by prefecture, sex and age, with or without nationality"),
        _("e-Stat, 国勢調査 人口等基本集計 table 2-1, 原数値 (2020: statInfId 000032142404)"),
        *_POPULATION,
    ),
    "census_imputed": Role(
        _(
            "The census with its unknowns imputed: by prefecture or for Japan, by age or"
            " nationality"
        ),
        _("e-Stat, 国勢調査 不詳補完値 table 2-1 (2025: statInfId 000040506653)"),
        "year region",
        "population",
    ),
    "census_nationality": Role(
        _("The foreigners whom the census counted as such, by prefecture"),
        _("e-Stat, 国勢調査 人口等基本集計 (2025: table 56, statInfId 000040506634)"),
        "year region nationality",
        "population",
    ),
    "history": Role(
        _("Past censuses by prefecture, with TFR, births, deaths and migrants where known"),
        _("e-Stat, 社会・人口統計体系 都道府県データ 基礎データ A (table 0000010101)"),
        "year region",
        "population tfr",
    ),
    "margin_ages": Role(
        _("The official national base by sex and age, unknowns allotted"),
        _("IPSS, 日本の将来推計人口, table 1-9"),
        "year sex age",
        "population",
    ),
    "margin_nationality_ages": Role(
        _("The official national base by nationality, sex and age"),
        _("e-Stat, 人口推計 各月1日現在人口 table 003"),
        "year nationality sex age",
        "population",
    ),
    "margin_nationality_regions": Role(
        _("The official base by prefecture, nationality and sex"),
        _("e-Stat, 人口推計 各年10月1日現在人口 table 005"),
        "year region nationality sex",
        "population",
    ),
    "vital_statistics": Role(
        _("Yearly births, deaths or TFR of the Japanese, for years that `history` lacks"),
        _("e-Stat, 人口動態統計 都道府県別にみた年次別 出生数, or 合計特殊出生率 (table 4.5)"),
        "year region",
        "births deaths tfr",
    ),
    "estimates": Role(
        _("The official estimates for 1 October by prefecture, nationality and sex"),
        _("e-Stat, 人口推計 各年10月1日現在人口 table 005"),
        "year region sex",
        "population",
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
    ),
    "birth_rates": Role(
        _("Observed national fertility by year and age, and birth order if known"),
        _("Human Fertility Database, JPNasfrRR.txt"),
        "year age",
        "fertility_rate",
    ),
    "foreign_fertility": Role(
        _("The age pattern of foreign women's fertility"), _TIDY, "age", "fertility_rate"
    ),
    "japanese_share": Role(
        _("c(x): the share of foreign mothers' babies who are Japanese"),
        _TIDY,
        "age",
        "japanese_share",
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
    ),
    "death_rates": Role(
        _("Observed national deaths and exposures by year, sex and age"),
        _("Japanese Mortality Database, Deaths_1x1.txt and Exposures_1x1.txt"),
        "year sex age",
        "exposure",
    ),
    "life_expectancy": Role(
        _("Prefectures' life expectancy at birth"),
        _("MHLW, 都道府県別生命表, as a tidy table"),
        "year region sex",
        "life_expectancy",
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
    ),
    "register_ages": Role(
        _("The register's residents by prefecture, nationality, sex and age"),
        _("MIC, 住民基本台帳に基づく人口、人口動態及び世帯数, the files *ntnen and *gtnen"),
        "year region nationality sex age",
        "population",
    ),
    "foreign_inflow": Role(
        _("A path for foreigners' net inflow, by year and optionally sex"),
        _TIDY,
        "year",
        "net_migrants",
        kind="assumed",
    ),
    "foreign_inflow_series": Role(
        _("Foreigners' observed net inflow by year, in place of the register's"),
        _TIDY,
        "year",
        "net_migrants",
    ),
    "foreign_inflow_ages": Role(
        _("Shares of foreigners' net inflow by sex and age, or a series of them by year"),
        _("IPSS, 日本の将来推計人口, as a tidy table"),
        "sex age",
        "share",
    ),
    "japanese_migration": Role(
        _("Net international migration rates of the Japanese, or a series of them by year"),
        _("IPSS, 日本の将来推計人口, as a tidy table"),
        "sex age",
        "net_migration_rate",
    ),
    "naturalisation": Role(
        _("Naturalisation rates by sex and age, or a series of them by year"),
        _TIDY,
        "sex age",
        "naturalisation_rate",
    ),
    "moves_by_age": Role(
        _("Migrants into and out of each prefecture by sex and age"),
        _(
            "e-Stat, 住民基本台帳人口移動報告 年齢（5歳階級）別 転入者数 and 転出者数 (2025:"
            " statInfId 000040407040, 000040407041)"
        ),
        *_BY_AGE,
    ),
    "moves_between": Role(
        _("Migrants by origin and destination"),
        _("e-Stat, 住民基本台帳人口移動報告, table 2 (2025: statInfId 000040407039)"),
        "year origin destination sex",
        "migrants",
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
    ),
    "municipal_census": Role(
        _("Municipalities' population by sex and 5-year age"),
        _("e-Stat, 国勢調査 人口等基本集計 table 2-7 (2025: statInfId 000040506431)"),
        *_POPULATION,
    ),
    "municipal_history": Role(
        _("Municipalities' past censuses"),
        _("e-Stat, the same table of earlier censuses; or a tidy table"),
        *_POPULATION,
    ),
    "municipal_register": Role(
        _("The register's residents by municipality, for several years"),
        _("MIC, 住民基本台帳に基づく人口、人口動態及び世帯数, the files *nsnen and *gsnen"),
        "year region sex",
        "population",
    ),
    "municipal_changes": Role(
        _("Municipal codes that changed or merged"),
        _("e-Stat, 廃置分合等情報; or a tidy table"),
        "old_region new_region",
        "",
        kind="assumed",
    ),
    "municipal_flows": Role(
        _("For visions: the register's births, deaths and moves by municipality"),
        _("MIC, 住民基本台帳に基づく人口、人口動態及び世帯数, the files *nsjin and *gsjin"),
        "year region",
        "births deaths in_migrants",
    ),
    "official_national": Role(
        _("For the backtest: the national projection behind a past official regional one"),
        _("IPSS, 日本の将来推計人口 (2017), table 1-9A"),
        "year sex age",
        "population",
    ),
    "official_regional": Role(
        _("For the backtest and visions: a past official regional projection"),
        _("IPSS, 日本の地域別将来推計人口 (2018)"),
        *_POPULATION,
    ),
    "official_latest": Role(
        _(
            "For the backtest and visions: areas' totals, as officially projected from the census"
            " before `backtest.test_census`"
        ),
        _("IPSS, 日本の地域別将来推計人口 (2023), as a tidy table"),
        "year region",
        "population",
    ),
}
MARGINS = [role for role in ROLES if role.startswith("margin_")]
