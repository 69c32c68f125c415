import numpy as np
import pandas as pd
import pytest

from suikei.runs.area_history import History, histories
from suikei.tables.tidy import NO_AGE
from vision_examples import past_inputs


@pytest.fixture(scope="module")
def areas():
    return histories(past_inputs(), ["05201", "05"])


def test_without_inputs_the_past_is_empty():
    assert histories({}, ["05", "05201"]) == {"05": History(), "05201": History()}


def test_censuses_are_from_1980_on_and_on_todays_boundaries(areas):
    assert list(areas["05"].censuses) == [2015, 2020]
    totals = {year: people.sum() for year, people in areas["05201"].censuses.items()}
    assert totals == pytest.approx({2010: 38 * 800, 2015: 38 * 800, 2020: 38 * 700})


def test_the_register_counts_every_resident_and_every_move(areas):
    assert areas["05201"].events == {2020: (112, 310, -60 + 10 - 4 + 23 - 7)}


def test_a_register_of_the_japanese_alone_is_not_taken_for_everyones():
    flows = past_inputs()["municipal_flows"].query("nationality == 'japanese'")
    assert not histories({"municipal_flows": flows}, ["05201"])["05201"].events


def test_between_censuses_migration_is_what_survivors_leave_over(areas):
    net = areas["05201"].estimates[2020].net_migration
    np.testing.assert_allclose(net[:, 1:-1], -100 * 19 / 18, atol=0.01)


def test_estimated_deaths_are_at_the_prefectures_observed_level():
    inputs = past_inputs()
    counted = pd.DataFrame({"year": range(2015, 2021), "region": "05", "deaths": 1000.0})
    inputs["vital_statistics"] = counted.assign(age=NO_AGE)
    deaths = histories(inputs, ["05"])["05"].estimates[2020].deaths
    assert deaths == pytest.approx(5000, rel=1e-3)


def test_observed_moves_are_arrivals_less_departures(areas):
    assert areas["05"].moves[2025].tolist() == [[-3] * 17 + [-6], [-4] * 17 + [-8]]
    assert not areas["05201"].moves


def test_the_official_projection_is_the_latest_that_has_the_area(areas):
    assert areas["05"].official == {2025: 880_000, 2030: 880_000}
    assert areas["05201"].official == {2015: 28_000, 2030: 28_000}
