"""Each scenario's settings: the defaults, the user's files, then the scenario's own overrides."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from suikei import language
from suikei.errors import InputError
from suikei.language import _
from suikei.notes import log
from suikei.settings import parse
from suikei.settings.layer import Keys, Layer
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings
from suikei.settings.spelling import narrow, prefecture_code
from suikei.workflow import district_settings

# Scenarios are compared with each other, so they share these.
_SHARED = (
    "data_dir results_dir base_year step base data_cutoff outputs download analysis backtest "
    "visions vision groups without_scenarios inherit_inputs districts"
)
_OUR_FOLDERS = (
    "analysis assumptions backtest benchmarks ingested logs sample visions comparison.xlsx "
    "report.html districts out_of_date.txt"
)
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?")
_ILLEGAL = re.compile(r'[<>:"/\\|?*{}\x00-\x1f\x7f]|^[-. ]|[. ]$|^$')
MAX_NAME_BYTES = 100
MAX_SCENARIOS = 1000


def resolve(
    config: Mapping[str, Any], folders: list[Path], areas: Sequence[str] = ()
) -> tuple[Settings, dict[str, Settings]]:
    """The run's settings and each scenario's. `extends` is looked for in `folders`. `areas` have
    visions beside those of the settings."""
    defaults = parse.read_layers(parse.config_folder() / "config.yaml")
    parse.validate(defaults)
    given = parse.extended(config, folders)
    places = given.places
    language.use(given.get("language"))
    run = parse.validate(Layer(parse.merge(defaults, given), places))
    for key in ("results_dir", "data_dir"):
        if set("{}") & set(getattr(run, key)):
            raise InputError(
                places.located(_("`{key}` cannot hold {{ or }}. Rename the folder.", key=key))
            )
    if len(run.scenarios) + len(run.backtest.candidates) > MAX_SCENARIOS:
        fault = _(
            "A run has at most {most:,} `scenarios` and backtest.candidates. Split it.",
            most=MAX_SCENARIOS,
        )
        raise InputError(places.located(fault))
    ignored = district_settings.faults(run.model_copy(update={"visions": [*run.visions, *areas]}))
    if faults := [places.located(fault, keys) for keys, fault in ignored]:
        raise InputError("\n".join(faults))
    if not (run.inputs or run.analysis.rates) and run.data_dir != Settings().data_dir:
        log.warning(
            _(
                "WARNING: data_dir is set, but no `inputs` are named, so this is the sample. For "
                "real data add --configfile config/japan2025.yaml, or name your files under "
                "`inputs`."
            )
        )
    for name, candidate in run.backtest.candidates.items():
        keys = ("backtest", "candidates", name)
        parse.overridden(run, Layer(candidate, places), ".".join(keys), keys)
    for name in run.groups:
        if _ILLEGAL.search(name) or _WINDOWS_DEVICES.fullmatch(_folded(name)) or name.isdigit():
            fault = _(
                'The group {name!r} cannot name a file: it is a number, holds one of < > : " / \\ '
                "| ? * {{ }}, or starts or ends oddly. Rename it.",
                name=name,
            )
            raise InputError(places.located(fault, ("groups", name)))
    scenarios: dict[str, Settings] = {}
    folder_names: set[str] = set()
    for name in sorted(set(run.without_scenarios) - (set(run.scenarios) - {"medium"})):
        fault = _(
            "`without_scenarios` names {name}, which is no scenario that can be left out. Drop it.",
            name=name,
        )
        raise InputError(places.located(fault))
    kept = {name: own for name, own in run.scenarios.items() if name not in run.without_scenarios}
    for name, overrides in ({"medium": None} | kept).items():
        where, within = _("settings of scenario {name}", name=name), ("scenarios", name)
        if fault := _fault_of_name(name, folder_names):
            raise InputError(places.located(fault, within))
        folder_names.add(_folded(name))
        if "scenarios" in (overrides or {}):
            fault = _("A scenario cannot hold `scenarios`. Move them up a level.")
            raise InputError(places.located(fault, within))
        scenarios[name] = (
            parse.overridden(run, Layer(overrides, places), where, within) if overrides else run
        )
        try:
            _check_shared(scenarios[name], run, where)
            with_areas = {"visions": [*run.visions, *areas]}
            _check_together(scenarios[name].model_copy(update=with_areas), where)
        except InputError as error:
            raise InputError(places.located(error.text, within=within)) from None
        for keys, fault in _towns_without_census(scenarios[name]):
            raise InputError(places.located(fault, keys, within))
    return run, scenarios


def _towns_without_census(settings: Settings) -> Iterator[tuple[Keys, str]]:
    named: dict[str, Any] = {
        "local": settings.local,
        "visions": settings.visions,
        "vision.goals": settings.vision.goals,
    }
    named = {
        key: [n for n in names if narrow(n) not in map(narrow, settings.groups)]
        for key, names in named.items()
    }
    named |= {f"groups.{name}": list(members) for name, members in settings.groups.items()}
    for where in () if "municipal_census" in settings.inputs else named:
        for name in (name for name in named[where] if not prefecture_code(name)):
            yield (
                (*where.split("."), name),
                _(
                    "{where}: `{name}` is not a prefecture. Give its name or its code. A town "
                    "needs inputs.municipal_census: download the censuses' table 2-7 and run "
                    "`suikei init` again with --replace, or use `extends: "
                    "municipalities2025.yaml`.",
                    where=where,
                    name=name,
                ),
            )


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _fault_of_name(name: str, taken: set[str]) -> str:
    """A scenario's name is a folder's, on any system."""
    if _ILLEGAL.search(name):
        return _(
            'The scenario {name!r} cannot name a folder: it is empty, holds one of < > : " / \\ | '
            "? * {{ }}, or starts or ends oddly. Rename it.",
            name=name,
        )
    if len(name.encode()) > MAX_NAME_BYTES:
        return _(
            "The scenario {name!r} cannot name a folder: it is longer than {most} bytes. Rename "
            "it.",
            name=name,
            most=MAX_NAME_BYTES,
        )
    if _folded(name) in _OUR_FOLDERS.split() or _WINDOWS_DEVICES.fullmatch(_folded(name)):
        return _(
            "The scenario {name!r} cannot name a folder: the name is taken by another output, or "
            "by Windows. Rename it.",
            name=name,
        )
    if _folded(name) in taken:
        return _(
            "The scenario {name!r} cannot name a folder: it differs from another only in case. "
            "Rename it.",
            name=name,
        )
    return ""


def _check_shared(scenario: Settings, run: Settings, where: str) -> None:
    changed = [key for key in _SHARED.split() if getattr(scenario, key) != getattr(run, key)]
    changed += [
        f"inputs.{role}"
        for role in ROLES
        if ROLES[role].is_shared and scenario.inputs.get(role) != run.inputs.get(role)
    ]
    changed += ["municipalities.tables"] * (
        scenario.municipalities.tables != run.municipalities.tables
    )
    if changed:
        raise InputError(
            "{where}: `{name}` is the same for all scenarios. Set it at the top level, or "
            "make a second run with another results_dir.",
            where=where,
            name=changed[0],
        )


def _needs_origins(model: str) -> bool:
    from suikei.projection.migration_models import MODELS  # other runs plan without NumPy

    return MODELS[model].needs_origins


def _check_together(settings: Settings, where: str) -> None:
    """Settings that are each valid, but that cannot go together or would have no effect."""
    inputs, migration, default = settings.inputs, settings.migration, Settings()
    faults = [
        (
            settings.is_municipal and _needs_origins(migration.model),
            (
                _(
                    "the Rogers model would not fit in memory for municipalities: 1,741 × 1,741 "
                    "rates for each sex and age take a gigabyte a copy. Use migration.model: "
                    "sized_pool, pool, biregional, net or net_split."
                )
            ),
        ),
        (
            migration.closed and "control" in inputs,
            _(
                "a closed population cannot be held to inputs.control, which has migration. Drop "
                "one."
            ),
        ),
        (
            migration.closed
            and any(
                own.net_migration_zero_by or own.added_migrants for own in settings.local.values()
            ),
            _("migration.closed leaves no migration for `local` targets to change. Drop one."),
        ),
        (
            not settings.visions and settings.vision != default.vision,
            _("`vision` has effect only with `visions`. Name an area there, or drop it."),
        ),
        (
            bool(settings.visions) and "control" in inputs,
            _(
                "`visions` have targets that change the nation, which inputs.control holds fixed. "
                "Drop one."
            ),
        ),
        (
            bool(settings.visions) and settings.adjustment.method not in ("stepwise", "none"),
            _("`visions` need adjustment.method: stepwise or none."),
        ),
        (
            "official_latest" in inputs
            and not (
                settings.backtest.test_census
                or settings.visions
                or "comparison" in settings.outputs
            ),
            _(
                "inputs.official_latest has effect only with `visions` or backtest.test_census, or"
                " with comparison in `outputs`. Set one."
            ),
        ),
        (
            "municipal_census" not in inputs and settings.municipalities != default.municipalities,
            _(
                "`municipalities` has effect only with inputs.municipal_census. Give it, or drop "
                "them."
            ),
        ),
        (
            bool(settings.local) and "control" in inputs,
            _("`local` targets change the nation, which inputs.control holds fixed. Drop one."),
        ),
        (
            bool(settings.local) and settings.adjustment.method not in ("stepwise", "none"),
            (
                _(
                    "`local` targets need adjustment.method: stepwise or none, or others would "
                    "pay for them."
                )
            ),
        ),
        (
            "foreign_inflow" in inputs and bool(settings.international.foreign_inflow),
            (
                _(
                    "inputs.foreign_inflow and international.foreign_inflow both state the "
                    "inflow. Set the second to {{}}; or leave an inherited scenario that states it "
                    "out, with `without_scenarios`."
                )
            ),
        ),
        (
            "moves_target" in inputs and migration.trend.method != "target",
            _("inputs.moves_target has effect only with migration.trend.method: target. Set that."),
        ),
        (
            "moves_target" in inputs and migration.trend.factor != default.migration.trend.factor,
            _("inputs.moves_target and migration.trend.factor both state the target. Drop one."),
        ),
        *(
            (
                "moves_by_age" in inputs
                and getattr(migration, name) != getattr(default.migration, name)
                and not settings.intervals
                and "backtest" not in settings.outputs,
                _(
                    "migration.{name} has effect only without inputs.moves_by_age. Drop one",
                    name=name,
                ),
            )
            for name in ("concentration", "schedule_family")
        ),
        (
            "japanese_share" in inputs
            and settings.fertility.japanese_share_level
            not in (None, default.fertility.japanese_share_level),
            (
                _(
                    "inputs.japanese_share and fertility.japanese_share_level both state the "
                    "level. Drop one."
                )
            ),
        ),
        (
            bool(inputs) and not {"census", "history", "town_register"} & set(inputs),
            _(
                "`inputs` names files but no census. Add inputs.census, or `extends: "
                "japan2025.yaml`."
            ),
        ),
    ]
    if found := [f"  {fault}" for is_fault, fault in faults if is_fault]:
        raise InputError("\n".join([f"{where}:", *found]))
