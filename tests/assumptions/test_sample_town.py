"""The made-up town must be fit to learn from: tidy, varied, and like a real one."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.assumptions import sample_town
from suikei.assumptions.districts.build import build_register
from suikei.tables.tidy import SEXES

TABLES = sample_town.build()
REGISTER = TABLES["town_register"]


def test_a_seed_gives_one_town():
    again, other = (sample_town.build(seed)["town_register"] for seed in (0, 1))
    assert REGISTER.equals(again) and not REGISTER.equals(other)


def test_its_register_needs_no_mending(notes):
    register, names = build_register(REGISTER)
    assert not notes and not notes.warnings
    assert [str(day) for day in register.dates] == [f"{year}-04-01" for year in range(2015, 2026)]
    assert register.ages == list(range(101)) and register.sexes == SEXES
    hoods = ["本町", "駅前", "若葉台", "桜ケ丘", "川原", "山里"]
    assert names == [f"{hood}{number}丁目" for hood in hoods for number in (1, 2, 3, 4)]
    sizes = register.counts[0].sum(axis=(0, 1))[:-1]
    assert sizes[-1] < 100 < 300 < sizes[:-1].min()


def test_each_district_is_wholly_in_each_grouping_and_one_is_divided():
    groups = TABLES["district_groups"]
    shares = groups.pivot_table("share", "district", "grouping", "sum")
    assert set(shares.index) == set(REGISTER["district"])
    assert_allclose(shares, np.ones((24, 3)))
    assert groups.groupby("grouping")["group"].agg(set).to_dict() == {
        "小学校区": {"中央小", "若葉小", "桜小", "川原小", "山里小"},
        "中学校区": {"第一中", "第二中"},
        "日常生活圏域": {"中部", "東部", "西部"},
    }
    assert groups.query("share < 1")["district"].tolist() == ["駅前4丁目"] * 2


def test_care_rises_with_age_and_the_estate_is_still_to_come():
    rates = TABLES["need_rates"]
    assert rates["age"].tolist() == list(range(65, 95, 5)) and set(rates["need"]) == {
        "要介護認定者"
    }
    assert (np.diff([0, *rates["rate"], 1]) > 0).all()
    assert TABLES["estates"].to_dict("records") == [
        {"district": "川原2丁目", "year": 2028, "dwellings": 200}
    ]


def test_its_people_live_as_a_real_towns_do():
    counts = build_register(sample_town.build(districts_in_each=10)["town_register"])[0].counts
    people = counts.sum(axis=-1)
    assert 0.9 < people[-1].sum() / people[0].sum() < 1.02
    assert 0.2 < people[-1, :, 65:].sum() / people[-1].sum() < 0.4
    born = people[1:, :, 0].sum(axis=0)
    assert born[0] / born[1] == pytest.approx(1.05, abs=0.06)
    assert 0.004 < born.sum() / people[1:].sum() < 0.01
    men, women = people[1:, :, 86:100].sum(axis=(0, 2)) / people[:-1, :, 85:99].sum(axis=(0, 2))
    assert 0.75 < men < women - 0.05 < 0.9
