"""What each step reads and takes.

A step's entry gives its rule's inputs and settings, its script's flags, the digest under which
scenarios share it, and the key under which the backtest keeps it. A script is handed nothing else,
so any other setting has its default there.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from suikei.errors import InputError
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings, nearest
from suikei.tables.geography import is_town

Condition = Callable[[Settings], object]


@dataclass(frozen=True)
class Step:
    """Names are separated by spaces. A setting is a section, or one such as `base.open_age`."""

    tables: str = ""  # inputs, as --input-<name>, where the scenario has them
    builds: str = ""  # the outputs of shared steps, as --<name>
    settings: str = ""
    when: Mapping[Condition, "Step"] = field(default_factory=dict)  # more, for some settings
    # The ending of its output, if scenarios share it. It then takes its `builds` from `medium`.
    shared: str = ""
    of_medium: str = ""  # settings that it takes from `medium`, whatever the scenario says
    at_default: str = ""  # settings that it takes at their defaults

    def __add__(self, other: "Step") -> "Step":
        """This step, taking also the other's tables, builds and settings."""
        return replace(
            self,
            tables=_joined(self.tables, other.tables),
            builds=_joined(self.builds, other.builds),
            settings=_joined(self.settings, other.settings),
        )

    def under(self, settings: Settings | None) -> "Step":
        """With the parts of `when` that hold for those settings; without any, with all of them."""
        parts = [part for holds, part in self.when.items() if not settings or holds(settings)]
        return sum((part.under(settings) for part in parts), replace(self, when={}))


def values_of(names: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """Those settings out of all `values`, by their dotted names."""
    parts = {name: name.partition(".") for name in names.split()}
    return {
        name: values[section][inner] if inner else values[section]
        for name, (section, _dot, inner) in parts.items()
    }


def _joined(*names: str) -> str:
    return " ".join(dict.fromkeys(" ".join(names).split()))


def is_updated(settings: Settings) -> bool:
    """Whether any series could show the population since the census."""
    series = {"estimates", "register_ages"} & set(settings.inputs)
    return bool(series) and settings.observed.population and not settings.migration.closed


def has_town_visions(settings: Settings) -> bool:
    return any(map(is_town, settings.areas_in_visions))


def has_towns(settings: Settings) -> bool:
    return settings.is_municipal or has_town_visions(settings)


def draws_trajectories(settings: Settings) -> bool:
    return settings.ranges.method == "trajectories"


# All that bear on a scenario's own results, apart from `backtest.origins`.
SCENARIO_SETTINGS = [
    name
    for name in Settings.model_fields
    if name not in ("scenarios", "outputs", "download", "analysis", "backtest", "districts")
    and name not in ("visions", "vision", "groups", "without_scenarios", "inherit_inputs")
]
_CENSUS = (
    "census census_imputed census_nationality history register_ages "
    "margin_ages margin_nationality_ages margin_nationality_regions"
)
_NATIONAL = "base mortality international fertility"
_REGIONAL = f"{_NATIONAL} migration between"
_MODEL = (
    "migration.model migration.size_power migration.lasting_share migration.closed migration.trend "
    "migration.with_targets"
)
_IMPRINT = "language publish.sources publish.issuer publish.date"
_UPDATE: dict[Condition, Step] = {is_updated: Step(builds="update")}

# In the order in which each needs the others.
ASSUMPTIONS = {
    "base": Step(tables=_CENSUS, settings="data_cutoff base_year step base", shared=".parquet"),
    "mortality": Step(
        tables="mortality death_rates life_expectancy regional_life_tables "
        "census history vital_statistics",
        builds="base",
        settings="data_cutoff end_year observed mortality",
        shared=".parquet",
    ),
    "international": Step(
        tables="foreign_inflow foreign_inflow_series foreign_inflow_ages japanese_migration "
        "naturalisation register_flows register_ages "
        "census census_nationality history estimates estimates_ages",
        builds="base mortality",
        settings="data_cutoff end_year observed international migration.closed",
        shared=".parquet",
    ),
    "fertility": Step(
        tables="fertility birth_rates foreign_fertility japanese_share "
        "census history vital_statistics register_flows register_ages estimates",
        builds="base mortality international",
        settings="data_cutoff end_year observed fertility",
        shared=".parquet",
    ),
    "migration": Step(
        tables=f"moves_by_age moves_between moves_target vital_statistics register_flows {_CENSUS}",
        builds="base mortality international",
        settings="data_cutoff migration.counts migration.probabilities migration.calibrate "
        "migration.schedule_parameters migration.concentration migration.shrinkage "
        "migration.schedule_family migration.period_weights migration.age_pattern_weights "
        "migration.recent_weight migration.without_periods migration.without_shocks "
        "adjustment.markov_matrix",
        shared=".parquet",
    ),
}
_UPDATE_TABLES = "estimates estimates_ages register_ages history"
_TOWNS_TABLES = (
    "municipal_census municipal_history municipal_register municipal_changes municipal_flows"
)
# A backtest builds every assumption anew at each origin, with that origin's years and step.
_FROM_THE_PAST = Step(
    tables=_joined(*(step.tables for step in ASSUMPTIONS.values())),
    settings="data_cutoff base observed mortality international fertility migration adjustment",
)
_HOUSEHOLDS = Step(
    tables="census history household_counts household_heads", settings="data_cutoff households"
)
# In resources/. Rules watch them, as no job writes them.
HOUSEHOLD_FIGURES = [
    "household_heads.csv",
    "household_counts.csv",
    "headline_national_ages.csv",
    "household_projection_ipss2024.csv",
]
_TOWNS_CENSUSES = Step(tables="municipal_census municipal_history municipal_changes")

STEPS = ASSUMPTIONS | {
    "sample": Step(),
    "sample_town": Step(),
    "download": Step(),
    "ingest": Step(),
    "check_inputs": Step(
        tables=_joined(_FROM_THE_PAST.tables, _UPDATE_TABLES, "official_latest"),
        settings="data_cutoff base_year base.by_nationality migration.closed migration.counts "
        "fertility.source fertility.long_run_tfr fertility.long_run_year "
        "mortality.source mortality.gap_measure observed.rates",
        shared=".json",
    ),
    "update": Step(
        tables=_UPDATE_TABLES,
        builds=f"{_NATIONAL} migration",
        settings="data_cutoff",
        shared=".parquet",
    ),
    "observed": Step(
        tables="history register_flows life_expectancy death_rates birth_rates "
        "census vital_statistics estimates estimates_ages foreign_inflow_series",
        settings="data_cutoff",
        shared=".parquet",
    ),
    "towns": Step(
        tables=f"{_TOWNS_TABLES} census history",
        builds=_REGIONAL,
        settings="data_cutoff municipalities",
        of_medium=_MODEL,
        at_default="local adjustment.method migration.with_targets",
        shared=".parquet",
    ),
    # These ranges hold given the national path, so variants of the nation share them.
    "past_errors": Step(
        settings="backtest.origins",
        of_medium="international.scale",
        at_default="fertility.variant mortality.variant",
        shared=".json",
    )
    + _FROM_THE_PAST,
    # Migration within the country matters to the nation only through local targets.
    "national": Step(
        tables="control",
        builds=_NATIONAL,
        settings="data_cutoff local",
        when=_UPDATE | {lambda s: s.prefectures_targets: Step(builds=_REGIONAL, settings=_MODEL)},
    ),
    "prefectures": Step(builds=_REGIONAL, settings=f"{_MODEL} local", when=_UPDATE),
    "adjust": Step(builds=_REGIONAL, settings=f"{_MODEL} local adjustment", when=_UPDATE),
    "municipalities": Step(
        builds=f"{_NATIONAL} towns",
        settings=f"{_MODEL} data_cutoff adjustment.method local "
        "municipalities.lasting_fertility_gap",
    ),
    "check": Step(
        builds=f"{_NATIONAL} observed",
        settings="accept language fertility mortality international migration adjustment local "
        "municipalities observed",
    ),
    "record": Step(
        builds=_REGIONAL, settings=_joined(*SCENARIO_SETTINGS, "backtest.origins"), when=_UPDATE
    ),
    "households": Step(settings="groups accept", when={lambda s: s.is_municipal: _TOWNS_CENSUSES})
    + _HOUSEHOLDS,
    "migration_change": Step(builds="migration"),
    "intervals": Step(
        when={
            draws_trajectories: Step(
                tables="census history vital_statistics birth_rates death_rates register_flows "
                "estimates estimates_ages foreign_inflow_series",
                builds="fertility international",
                settings="data_cutoff ranges local migration.closed",
            )
        }
    ),
    "town_intervals": Step(settings="local migration.closed"),
    "backtest": Step(
        tables="official_national official_regional official_latest",
        settings="municipalities backtest ranges accept",
        when={lambda s: s.is_municipal: Step(tables=_TOWNS_TABLES)},
    )
    + _FROM_THE_PAST
    + _HOUSEHOLDS,
    "visions": Step(
        tables="census history vital_statistics moves_by_age death_rates "
        "moves_between official_regional official_latest",
        settings="data_cutoff language publish visions vision groups migration adjustment local "
        "municipalities accept fertility.gap_measure",
        when={
            has_town_visions: Step(
                tables="municipal_census municipal_history municipal_changes municipal_flows"
            )
        },
    )
    + _HOUSEHOLDS,
    "districts": Step(
        tables="town_register district_changes estates",
        settings="data_cutoff language accept districts.years districts.first_year "
        "districts.births_change districts.people_per_dwelling districts.share_from_outside "
        "districts.sample",
    ),
    "export_districts": Step(
        tables="district_groups need_rates",
        settings=f"{_IMPRINT} publish.title publish.notes accept districts",
    ),
    "analyse": Step(
        settings=f"analysis data_cutoff {_IMPRINT}",
        when={
            lambda s: not s.analysis.rates: Step(tables="death_rates birth_rates", builds=_REGIONAL)
        },
    ),
    "export": Step(builds="observed", settings="language publish groups accept"),
    "export_municipalities": Step(settings="language publish groups"),
    "export_assumptions": Step(builds="observed", settings="language publish"),
    "export_editable": Step(builds="base", settings="language"),
    "export_backtest": Step(settings=_IMPRINT),
    "compare": Step(tables="official_latest", settings=f"data_cutoff {_IMPRINT}"),
    "explain": Step(),
    "report": Step(builds="observed", settings="language publish"),
}

# These choose the jobs, or say where files are. Any other setting is there for a step.
_FOR_THE_WORKFLOW = (
    "data_dir results_dir outputs intervals download inputs inherit_inputs scenarios "
    "without_scenarios"
)


def read_together(roles: Iterable[str]) -> list[list[str]]:
    """Those inputs in sets of two or more, on which just the same steps depend.

    One job can ingest a set, and a change to one of its files still re-runs no step in vain. Each
    assumption needs those before it, so it is enough to know the first that reads an input, and
    whether `observed`, which needs none of them, reads it too.
    """
    sets: dict[tuple[str, bool], list[str]] = {}
    for role in roles:
        if readers := [name for name, step in ASSUMPTIONS.items() if role in step.tables.split()]:
            is_shown = role in STEPS["observed"].tables.split()
            sets.setdefault((readers[0], is_shown), []).append(role)
    return [sorted(together) for together in sets.values() if len(together) > 1]


def check_declarations() -> None:
    """A name that is misspelt here, or a setting that no step takes, would be silently ignored."""
    steps = {name: step.under(None) for name, step in STEPS.items()}
    defaults = Settings().model_dump()
    settings = {*defaults}.union(
        *({f"{k}.{inner}" for inner in v} for k, v in defaults.items() if isinstance(v, dict))
    )
    builds = {"between", *(name for name in steps if steps[name].shared)}
    for name, step in steps.items():
        for words, known in (
            (step.tables, ROLES),
            (step.builds, builds),
            (step.settings, settings),
        ):
            for word in sorted(set(words.split()) - set(known)):
                raise InputError(
                    "suikei/steps.py: the step {step} declares `{word}`, which does not exist. "
                    "{nearest}",
                    step=name,
                    word=word,
                    nearest=nearest(word, known),
                )
    taken = _joined(
        *(steps[name].settings for name in steps if name != "record"), _FOR_THE_WORKFLOW
    )
    for name in sorted(set(defaults) - {word.partition(".")[0] for word in taken.split()}):
        raise InputError(
            "suikei/steps.py: no step takes the setting `{name}`. Add it to one's `settings`.",
            name=name,
        )
