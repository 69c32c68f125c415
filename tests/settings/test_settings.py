"""Every setting changes what it should, and a wrong one is refused by name."""

from functools import cache

import numpy as np
import pytest
import yaml

import small_country as country
from suikei.errors import InputError
from suikei.settings import parse, reference
from suikei.settings.schema import Settings
from suikei.settings.section import Section
from suikei.tables.tidy import to_table
from suikei.workflow.scenarios import resolve
from support import ROOT

pytestmark = pytest.mark.slow

COHORT, HOLD, LEE_CARTER = {"source": "cohort"}, {"source": "hold"}, {"source": "lee_carter"}
TARGET = {"year": 2040, "male": 84, "female": 90}

# A setting: its other values, the settings that it needs, and the component that it changes.
CHANGES = {
    "base_year": ([2015], {"data_cutoff": 2019, "base_year": 2010}, "start"),
    "end_year": ([2030], {}, "end"),
    "step": ([5], {}, "end"),
    "data_cutoff": ([2015], {}, "start"),
    "local": ([{"13": {"tfr": {2030: 2}}}], {}, "births"),
    "base.by_nationality": ([False], {}, "start"),
    "base.open_age": ([90], {}, "start"),
    "fertility.variant": (["high", "low"], {}, "births"),
    "fertility.source": (["cohort"], {}, "births"),
    "fertility.long_run_tfr": ([{"medium": 1.8}], COHORT, "births"),
    "fertility.long_run_year": (
        [2035],
        HOLD | {"long_run_tfr": {"medium": 2}, "long_run_year": 2030},
        "births",
    ),
    "fertility.mean_age": ([33], COHORT, "births"),
    "fertility.curve": (["coale_mcneil", "hernes", "relational_gompertz"], HOLD, "births"),
    "fertility.sex_ratio": ([110], {}, "births"),
    "fertility.foreign_tfr": ([1.5], {}, "births"),
    "fertility.japanese_share_curve": (["ten_year"], {}, "births"),
    "fertility.japanese_share_level": ([0.1, None], {}, "births"),
    "fertility.gap_measure": (["births", "none"], {}, "births"),
    "fertility.gap_remaining": ([1], {}, "births"),
    "fertility.foreign_births": (["latest"], {}, "births"),
    "fertility.gap_years": ([5], {}, "births"),
    "mortality.variant": (["high", "low"], LEE_CARTER, "deaths"),
    "mortality.source": (["lee_carter", "hold"], {}, "deaths"),
    "mortality.first_year": ([2000], LEE_CARTER, "deaths"),
    "mortality.interval": ([0.5], LEE_CARTER | {"variant": "high"}, "deaths"),
    "mortality.slowdown": ([0.05], LEE_CARTER, "deaths"),
    "mortality.target": ([TARGET], LEE_CARTER, "deaths"),
    "mortality.smoothing": (
        ["gompertz_makeham", "beard", "perks", "heligman_pollard", "brass"],
        HOLD,
        "deaths",
    ),
    "mortality.gap_measure": (["deaths", "none"], {}, "deaths"),
    "mortality.gap_remaining": ([0], {}, "deaths"),
    "mortality.gap_years": ([5], {"gap_remaining": 0}, "deaths"),
    "international.foreign_inflow": ([{2030: 10}], {}, "net_international"),
    "international.trend_until": ([2030], {}, "net_international"),
    "international.scale": ([2], {}, "net_international"),
    "international.male_share": ([0.7], {}, "net_international"),
    "international.placement": (
        ["foreign_residents", "population"],
        {},
        "net_international",
    ),
    "international.naturalisation_level": (["mean"], {}, "net_naturalisation"),
    "international.rates_after": ([2025], {}, "net_international"),
    "international.observed_years": ([[2016, 2018]], {}, "net_international"),
    "international.without_years": ([[2019]], {}, "net_international"),
    "migration.model": (["rogers", "pool", "biregional", "net", "net_split"], {}, "net_internal"),
    "migration.size_power": ([0.5], {}, "net_internal"),
    "migration.lasting_share": ([1], {}, "net_internal"),
    "migration.closed": ([True], {}, "net_international"),
    "migration.without_periods": ([{"13": [2020]}], {}, "net_internal"),
    "migration.counts": (["transitions"], {}, "in_migrants"),
    "migration.probabilities": (["rogers_ledent", "option1", "period_cohort"], {}, "in_migrants"),
    "migration.schedule_parameters": ([11, 13], {}, "in_migrants"),
    "migration.schedule_family": (["old_entry"], {}, "in_migrants"),
    "migration.concentration": ([1], {}, "in_migrants"),
    "migration.calibrate": ([False], {}, "net_internal"),
    "migration.period_weights": ([[1]], {}, "net_internal"),
    "migration.age_pattern_weights": ([[1, 1]], {}, "net_internal"),
    "migration.shrinkage": ([5000], {}, "net_internal"),
    "migration.recent_weight": ([0, 1], {}, "net_internal"),
    "migration.trend.method": (["damp"], {}, "net_internal"),
    "migration.trend.factor": ([0.1], {"method": "target", "year": 2030}, "net_internal"),
    "migration.trend.year": ([2035], {"method": "suzuki", "year": 2025}, "net_internal"),
    "adjustment.method": (["final", "markov", "none"], {}, "end"),
    "adjustment.markov_matrix": (["populations"], {"method": "markov"}, "net_internal"),
}
BY_SINGLE_AGES = ["step", "migration.schedule_parameters"]  # the rest take five-year steps
# These act on files or on publishing, and the named test module changes each of them.
ELSEWHERE = {
    "runs/test_visions.py": (
        "vision.tfr vision.year vision.natural_classes vision.social_classes vision.goals"
    ),
    "runs/test_held_rates.py": "groups vision.influence_years migration.with_targets",
    "runs/test_regional.py": "municipalities.lasting_fertility_gap",
    "workflow/test_visions.py": "visions without_scenarios vision.chart",
    "publish/test_covers.py": "publish.issuer publish.date",
    "workflow/test_warnings.py": "accept",
    "assumptions/test_regional_migration.py": "migration.without_shocks",
    "assumptions/test_observed_years.py": (
        "observed.rates observed.rejoin_years observed.paths_as_of"
    ),
    "workflow/test_updates.py": "observed.population",
    "assumptions/test_international.py": "international.as_of",
    "assumptions/municipal/test_projected.py": (
        "municipalities.period_weights municipalities.shrinkage municipalities.mobility"
    ),
    "evaluation/test_backtest.py": "backtest.origins backtest.candidates backtest.every_model",
    "evaluation/test_census_test.py": "backtest.test_census",
    "evaluation/test_trajectories.py": (
        "ranges.method ranges.trajectories ranges.seed ranges.first_year ranges.widened"
    ),
    "analysis/test_findings.py": (
        "analysis.rates analysis.probabilities analysis.open_age analysis.horizon"
    ),
    "publish/test_workbooks.py": (
        "language publish.title publish.notes publish.years publish.sources"
    ),
    "workflow/test_own_data.py": (
        "data_dir inputs outputs intervals scenarios adjustment.warn_above"
        " analysis.replacement_years"
    ),
    "runs/test_households.py": "households.years households.rates households.damping",
    "runs/test_districts.py": (
        "districts.years districts.first_year districts.births_change"
        " districts.people_per_dwelling districts.share_from_outside"
    ),
    "publish/test_districts_book.py": (
        "districts.elementary_share districts.elementary_class_size districts.smallest_shown"
        " districts.junior_high_share districts.junior_high_class_size"
    ),
    "workflow/test_districts.py": "districts.sample",
    "workflow/test_downloads.py": "download",
    "settings/test_command_line.py": "results_dir",
    "settings/test_settings.py": "inherit_inputs",
    "cli/test_check.py": "municipalities.tables",
}


def leaves(section, prefix=""):
    for name in type(section).model_fields:
        value = getattr(section, name)
        yield from (
            leaves(value, f"{prefix}{name}.") if isinstance(value, Section) else [prefix + name]
        )


def test_every_setting_is_tested():
    for module, names in ELSEWHERE.items():
        text = (ROOT / "tests" / module).read_text(encoding="utf-8")
        assert all(name.split(".")[-1] in text for name in names.split())
    assert sorted([*CHANGES, *" ".join(ELSEWHERE.values()).split()]) == sorted(leaves(Settings()))


@cache
def accounts_with(settings, has_ages):
    without = [] if has_ages else ["moves_by_age", "moves_between"]
    return country.Run(yaml.safe_load(settings), without=without).accounts


@pytest.mark.parametrize("name", CHANGES)
def test_a_setting_changes_what_it_should(name):
    values, beside, component = CHANGES[name]
    *sections, key = name.split(".")

    def outcome(own):
        for section in reversed(sections):
            own = {section: own}
        own = ({} if name in BY_SINGLE_AGES else {"step": 5}) | own
        has_ages = key not in ("concentration", "schedule_family")
        return getattr(accounts_with(yaml.safe_dump(own), has_ages), component)

    usual = outcome(beside)
    for value in values:
        changed = outcome(beside | {key: value})
        assert changed.shape != usual.shape or not np.allclose(changed, usual, rtol=1e-9), value


def test_tables_of_ones_own_are_used():
    mothers, ages = (
        {"age": country.MOTHERS.tolist()},
        {
            "sex": country.SEXES,
            "age": country.AGES.tolist(),
        },
    )
    tables = {
        "japanese_share": to_table(mothers, japanese_share=np.array(0.4)),
        "foreign_fertility": to_table(mothers, fertility_rate=np.array(0.02)),
        "foreign_inflow": to_table({"year": list(range(2021, 2041))}, net_migrants=np.array(700.0)),
        "japanese_migration": to_table(ages, net_migration_rate=np.array(-0.001)),
        "moves_target": country.inputs()["moves_by_age"].assign(in_migrants=0.0, out_migrants=0.0),
    }
    trend = {"method": "target", "year": 2030}
    run = country.Run(
        {"fertility": {"japanese_share_curve": "table"}, "migration": {"trend": trend}}, tables
    )
    fertility, accounts = run.assumed.fertility, run.accounts
    np.testing.assert_allclose(fertility["japanese_share"][:, 1], 0.4)
    assert np.ptp(fertility["fertility_rate"][0, 1, :, 0]) < 1e-9
    assert accounts.net_international[0, 1].sum() == pytest.approx(700)
    assert accounts.net_international[0, 0].sum() == pytest.approx(
        -0.001 * accounts.end[0, 0].sum(), rel=0.01
    )
    assert accounts.in_migrants[0].any() and not accounts.in_migrants[9:].any()


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"end_yaer": 2050}, "end_yaer is not a setting. Did you mean `end_year`"),
        (
            {"scenarios": {"a": {"fertility": {"varient": "low"}}}},
            "scenario a:\n  fertility.varient.*`variant`",
        ),
        ({"fertility": None, "variant": "low"}, "It belongs under `fertility`, `mortality`"),
        ({"migration": {"model": "gravity"}}, "migration.model is 'gravity'"),
        ({"end_year": 99999}, "2300"),
        ({"inputs": {"censos": "a.csv"}}, "Did you mean `census`"),
        ({"mortality": {"slowdown": 0.1}}, "only with source: lee_carter"),
        (
            {"inputs": {"moves_by_age": "a.csv"}, "migration": {"schedule_family": "western"}},
            "schedule_family has effect only without inputs.moves_by_age",
        ),
        ({"local": {"Atlantis": {}}}, "not a prefecture"),
        ({"scenarios": {"a": {"step": 5}}}, "same for all scenarios"),
        ({"extends": "nothing.yaml"}, "no file nothing.yaml"),
        (
            {"extends": "municipalities.yaml", "migration": {"model": "rogers"}},
            "not fit in memory.*pool",
        ),
        *(
            ({"scenarios": {name: {}}}, "cannot name a folder")
            for name in ("../up", "a:b", "Medium", "CON", "logs", "長" * 40, "-x", "")
        ),
    ],
)
def test_a_wrong_setting_is_refused_by_name(config, message):
    with pytest.raises(InputError, match=message):
        resolve(config, [])


def test_the_latest_official_projection_serves_the_comparison_a_vision_or_a_test():
    config = {"inputs": {"census": "a.csv", "official_latest": "b.csv"}}
    assert resolve(config, [])
    config["outputs"] = ["tables"]
    with pytest.raises(InputError, match="official_latest has effect only with `visions` or"):
        resolve(config, [])
    assert resolve(config | {"visions": ["秋田県"]}, [])


@pytest.mark.parametrize(
    "path", sorted((ROOT / "config").glob("*.yaml")), ids=lambda path: path.name
)
def test_every_file_in_config_is_valid_alone(path):
    assert "medium" in resolve(parse.read_layers(path), [])[1]


def test_a_path_by_year_is_replaced_whole():
    config = {"extends": "japan2020.yaml", "international": {"foreign_inflow": {2030: 5}}}
    assert resolve(config, [])[0].international.foreign_inflow == {2030: 5}


def test_the_defaults_and_the_reference_are_made_from_the_schema():
    for name, text in reference.documents().items():
        assert (ROOT / name).read_text(encoding="utf-8") == text, "see config/README.md"
    assert parse.validate(parse.read_layers(ROOT / "config/config.yaml")) == Settings()


def test_a_scenarios_own_table_replaces_the_settings_that_it_inherits():
    tables = {"fertility": "mine.xlsx", "foreign_inflow": "mine.csv"}
    config = {"extends": "japan2025.yaml", "scenarios": {"mine": {"inputs": tables}}}
    run, scenarios = resolve(config, [])
    mine = scenarios["mine"]
    assert (run.fertility.source, mine.fertility.source) == ("hold", "table")
    assert mine.international.foreign_inflow == mine.fertility.long_run_tfr == {}
    assert (mine.fertility.gap_measure, mine.international.rates_after) == ("births", 2040)


@pytest.mark.parametrize("inherits", [True, False])
def test_a_file_may_take_the_assumptions_that_it_extends_and_not_the_inputs(inherits):
    own = {"extends": "japan2025.yaml", "inherit_inputs": inherits, "inputs": {"census": "a.csv"}}
    settings = resolve(own, [])[0]
    assert ("history" in settings.inputs) == inherits
    assert settings.fertility.long_run_year == 2045
