"""Valid settings and tables that are more often left by mistake than meant."""

from dataclasses import replace

import pandas as pd
import pytest

from slips import SHORT, SOUND, of_assumptions, of_inflow, of_inputs, said, usual
from suikei.assumptions.base.census import choose_census
from suikei.assumptions.international.build import build_international
from suikei.assumptions.mortality.build import build_mortality
from suikei.checks.latest_data import check_cover, check_latest_data
from suikei.checks.what_if import check_damping, check_main_scenario
from suikei.notes import collected
from suikei.settings.parse import validate


def of_main(**settings):
    return said(lambda: check_main_scenario(validate(settings)))


def trend(method, factor):
    year = {"year": 2040} if method == "target" else {}
    return {"migration": {"trend": {"method": method, "factor": factor} | year}}


@pytest.mark.parametrize(
    ("settings", "setting", "effect"),
    [
        ({"migration": {"closed": True}}, "migration.closed: true", "nobody moves, at home"),
        ({"migration": {"calibrate": False}}, "migration.calibrate: false", "net migration is not"),
        (trend("damp", 0.8), "migration.trend.factor: 0.8", "comes to 41% of"),  # 0.8⁴
        (trend("target", 0.45), "migration.trend.factor: 0.45", "comes to 45% of"),
        (trend("target", 1.6), "migration.trend.factor: 1.6", "comes to 160% of"),
        ({"international": {"scale": 0}}, "international.scale: 0", "not the one that is stated"),
        ({"fertility": {"variant": "high"}}, "fertility.variant: high", "not the medium variant"),
        ({"mortality": {"variant": "low"}}, "mortality.variant: low", "not the medium variant"),
        ({"fertility": {"gap_measure": "none"}}, "fertility.gap_measure: none", "nation's rates"),
        ({"mortality": {"source": "hold"}}, "mortality.source: hold", "never rises"),
        ({"adjustment": {"method": "none"}}, "adjustment.method: none", "do not add up"),
        ({"local": {"秋田県": {"tfr": {2040: 2}}, "13": {}}}, "local: 05, 13", "taken as met"),
    ],
)
def test_a_what_if_in_the_main_projection(settings, setting, effect):
    (line,) = of_main(**settings).splitlines()
    assert line.startswith(f"main_is_what_if: The main projection has {setting}, so ")
    assert effect in line and line.endswith("move it under `scenarios`.")


@pytest.mark.parametrize(
    "settings",
    [
        {},
        trend("damp", 0.85),
        trend("target", 0.5),
        trend("target", 1.5),
        {"migration": {"trend": {"method": "suzuki", "year": 2040}, "schedule_parameters": 11}},
        {"fertility": {"gap_measure": "births"}},
    ],
)
def test_a_choice_of_method_is_no_what_if(settings):
    assert not of_main(**settings)


def test_every_departure_from_the_tested_method_is_named_in_one_warning():
    changes = {
        "migration": {
            "size_power": 0.5,
            "period_weights": [1.0],
            "age_pattern_weights": [2.0, 1.0],
            "shrinkage": 0.0,
            "recent_weight": 1.0,
            "without_shocks": "false",
        },
        "international": {"placement": "population"},
        "fertility": {"gap_remaining": 0.0, "gap_years": 5},
        "mortality": {"gap_remaining": 0.0, "gap_years": 5},
        "observed": {"rejoin_years": 1},
        "municipalities": {"period_weights": [1.0], "shrinkage": 5.0},
    }
    listed = [f"{s}.{name}: {value}" for s in changes for name, value in changes[s].items()]
    (line,) = of_main(**changes).splitlines()
    assert line.startswith("untested_method: ") and line.count(" in place of ") == len(listed)
    assert all(f"{setting} in place of " in line for setting in listed)
    assert "model: net in place of persistent. " in of_main(migration={"model": "net"})
    assert "null in place of 0.29. " in of_main(fertility={"japanese_share_level": None})


def test_later_data_that_is_passed_over():
    assert "later_data_unused: data_cutoff: 2020 hides" in of_inputs({"data_cutoff": 2020})
    both = pd.concat([SOUND["census"].assign(year=2015), SOUND["census"]])
    text = of_inputs({"base_year": 2015}, census=both)
    assert "later_data_unused: base_year: 2015 passes over the census of 2020" in text
    assert "later_data" not in of_inputs({"base_year": 2020}, census=both)


@pytest.mark.parametrize(
    ("rates", "by_age", "counted", "expected"),
    [
        (True, 2018, 2017, "old_series: The nation's births are known only up to 2018, but the"),
        (True, 2017, 2019, ""),
        (False, 2018, 2020, "later_data_unused: observed.rates: false passes over the births co"),
        (False, 2018, 2018, ""),
        (False, 2018, 2021, ""),  # which is set beside the projection instead
    ],
)
@pytest.mark.usefixtures("as_if_japan")
def test_births_that_end_early_or_are_passed_over(rates, by_age, counted, expected):
    inputs = {
        "birth_rates": pd.DataFrame({"year": [2010, by_age]}),
        "vital_statistics": pd.DataFrame({"year": [counted], "region": "00", "births": 1.0}),
    }
    settings = validate({"observed": {"rates": rates}})
    census = choose_census(SOUND, settings)
    text = said(lambda: check_latest_data(inputs, settings, census))
    assert text.startswith(expected) and len(text.splitlines()) == bool(expected)


def moves(factor):
    table = SOUND["moves_by_age"]
    return table.assign(**{c: factor * table[c] for c in ("in_migrants", "out_migrants")})


def test_moves_are_judged_as_what_the_settings_say_they_count():
    transitions = {"migration": {"counts": "transitions"}}

    def of(factor, settings=None):
        history = SOUND["history"].query("year == 2020")
        return of_inputs(settings, moves_by_age=moves(factor), history=history)

    assert not of(3, transitions)
    for text in (of(1, transitions), of(3)):
        assert text.startswith("ERROR: moves_by_age.csv") and "migration.counts" in text
    assert "where 1.80 to 5.00 is usual" in of(1.5, transitions)


def test_a_life_table_filled_down():
    level = build_mortality(SOUND, validate(SHORT), usual().base)  # the same in every year
    text = of_assumptions(mortality=level)
    assert "life_expectancy_trend: mortality: life expectancy's gain in a decade is +0.00" in text
    assert not of_assumptions()
    assert not of_assumptions(mortality=replace(level, attrs=level.attrs | {"method": "hold"}))


def test_an_outflow_that_lasts():
    def of(path, **others):
        return of_inflow({"observed": {"rates": False}}, foreign_inflow=path, **others)

    assert "leave than come is 16 (2025)" in of({2024: 500, 2025: -500})
    assert "leave than come is 16 (2025)" in of({2024: 500, 2025: -500}, rates_after=2026)
    assert "leave than come" not in of({2024: 500, 2025: -500, 2029: -500, 2030: 500})


@pytest.mark.parametrize(
    ("path", "rates", "is_doubted"),
    [
        ({2027: 9}, False, True),
        ({2026: 9}, False, False),
        ({2030: 0}, False, False),
        ({2030: 9}, True, False),
    ],
)
def test_a_path_whose_early_years_were_lost(path, rates, is_doubted):
    given = {"international": {"foreign_inflow": path}, "observed": {"rates": rates}}
    settings, usual_parts = validate(SHORT | given), (usual().base, usual().assumed.mortality)
    text = "inflow_jump: international.foreign_inflow starts in 2027, so its level holds from 2021"
    said_of_it = said(lambda: build_international(SOUND, settings, *usual_parts))
    assert (text in said_of_it, "starts in" in said_of_it) == (is_doubted, is_doubted)


def test_a_path_that_lacks_its_observed_start_is_a_fallback():
    given = {"international": {"foreign_inflow": {2030: 9}}, "observed": {"paths_as_of": 2020}}
    inputs = {"census": SOUND["census"].query("year == 2020")}
    with collected() as noted:
        build_international(
            inputs, validate(SHORT | given), usual().base, usual().assumed.mortality
        )
    assert not noted.warnings
    assert any("the level assumed for 2030 holds from 2021" in text for text in noted.fallbacks)


@pytest.mark.parametrize(
    ("publish", "is_old"),
    [
        ({"date": "2016年3月"}, True),
        ({"title": "平成２７年国勢調査に基づく推計"}, True),
        ({"title": "将来推計人口（2015～2045年）", "date": "令和2年12月"}, False),
        ({"title": "第3期人口ビジョン", "date": "令和元年度"}, False),
    ],
)
def test_a_cover_left_from_an_earlier_projection(publish, is_old):
    cover = validate({"publish": publish}).publish
    assert ("old_cover" in said(lambda: check_cover(cover, 2020))) == is_old


def test_a_damping_of_households_that_was_not_tested():
    assert not said(lambda: check_damping(validate({})))
    line = said(lambda: check_damping(validate({"households": {"damping": 0.2}})))
    assert line.startswith("untested_method: ") and "households.damping: 0.2 in place of" in line
