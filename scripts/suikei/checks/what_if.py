"""Settings that suit a trial or a what-if, left in force for the main projection."""

import json
from collections.abc import Iterator

from suikei.language import _, listed
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.notes import warn
from suikei.settings.migration import Trend
from suikei.settings.schema import Settings

_HORIZON = 20  # years, after which a damped trend is judged
_USUAL_FLOWS = (0.5, 1.5)  # of today's net flows
# What the backtests chose. The manual's figures of accuracy, and the ranges, hold for these.
_TESTED = {
    "migration": "model size_power period_weights age_pattern_weights shrinkage recent_weight "
    "without_shocks without_periods lasting_share",
    "international": "placement observed_years",
    "fertility": "gap_remaining gap_years japanese_share_level foreign_births",
    "mortality": "gap_remaining gap_years",
    "observed": "rejoin_years",
    "municipalities": "period_weights shrinkage lasting_fertility_gap",
}


def check_main_scenario(settings: Settings) -> None:
    """`medium` is published as the projection. Any other scenario may be what it likes."""
    for setting, effect in _what_ifs(settings):
        warn(
            "main_is_what_if",
            "The main projection has {setting}, so {effect}. If that is a what-if, move it "
            "under `scenarios`.",
            setting=setting,
            effect=effect,
        )
    _check_tested(settings, _TESTED)


def check_damping(settings: Settings) -> None:
    """The households' step checks its own setting, so that a change re-runs no step before it."""
    _check_tested(settings, {"households": "damping"})


def _check_tested(settings: Settings, tested: dict[str, str]) -> None:
    if changed := list(_untested(settings, tested)):
        warn(
            "untested_method",
            "The main projection departs from the method whose accuracy was measured: "
            "{changed}. Score it in a backtest, or accept this warning.",
            changed=listed(changed),
        )


def _untested(settings: Settings, tested: dict[str, str]) -> Iterator[str]:
    for section, names in tested.items():
        chosen = getattr(settings, section)
        for name in names.split():
            value, default = getattr(chosen, name), type(chosen).model_fields[name].default
            if value != default:
                setting = f"{section}.{name}: {_as_typed(value)}"
                yield _(
                    "{setting} in place of {default}", setting=setting, default=_as_typed(default)
                )


def _as_typed(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def _what_ifs(settings: Settings) -> Iterator[tuple[str, str]]:
    migration = settings.migration
    if migration.closed:
        yield "migration.closed: true", _("nobody moves, at home or abroad")
    elif not _USUAL_FLOWS[0] <= (kept := _flows_kept(migration.trend)) <= _USUAL_FLOWS[1]:
        yield (
            f"migration.trend.factor: {migration.trend.factor:g}",
            _("net migration between regions comes to {kept:.0%} of today's", kept=kept),
        )
    if not migration.calibrate:
        yield "migration.calibrate: false", _("net migration is not held to the censuses' change")
    if settings.international.scale != 1:
        yield (
            f"international.scale: {settings.international.scale:g}",
            _("the inflow is not the one that is stated"),
        )
    for name, chosen in (("fertility", settings.fertility), ("mortality", settings.mortality)):
        if chosen.variant != "medium":
            yield f"{name}.variant: {chosen.variant}", _("it is not the medium variant")
        if chosen.gap_measure == "none":
            yield f"{name}.gap_measure: none", _("all prefectures have the nation's rates")
    if settings.mortality.source == "hold":
        yield "mortality.source: hold", _("life expectancy never rises")
    if settings.adjustment.method == "none":
        yield "adjustment.method: none", _("the regions do not add up to the nation")
    if settings.local:
        yield f"local: {', '.join(settings.local)}", _("those areas' targets are taken as met")


def _flows_kept(trend: Trend) -> float:
    if trend.method == "damp":
        return trend.factor ** (_HORIZON / CENSUS_INTERVAL)
    return trend.factor if trend.method == "target" else 1
