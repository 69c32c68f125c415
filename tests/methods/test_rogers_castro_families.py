from typing import get_args

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from suikei.methods.rogers_castro_families import FAMILIES, classes, nearest_family
from suikei.settings.migration import Migration
from support import ROOT

STANDARD = {"a1": 0.02, "al1": 0.1, "a2": 0.06, "al2": 0.1, "mu2": 20, "la2": 0.4, "c": 0.003}
USUAL = {
    "retirement": "no_peak",
    "peaking": "normal",
    "dominance": "normal",
    "symmetry": "normal",
    "regularity": "regular",
}


@pytest.mark.parametrize(
    ("change", "traits"),
    [  # the standard peaks at μ2 + 2.5 ln 4 = μ2 + 3.47
        ({}, {}),
        ({"mu2": 17.5}, {"peaking": "early"}),
        ({"mu2": 17.6, "a1": 0.013, "al1": 0.081}, {}),
        ({"mu2": 21.5, "a1": 0.023, "al1": 0.119}, {}),
        ({"mu2": 21.6}, {"peaking": "late"}),
        ({"a1": 0.011}, {"dominance": "labour_dominant"}),
        ({"a1": 0.025}, {"dominance": "child_dependent"}),
        ({"a2": 0}, {"dominance": ""}),
        ({"la2": 0.19}, {"symmetry": "symmetric"}),
        ({"la2": 0.51}, {"symmetry": "asymmetric"}),
        ({"al1": 0.079}, {"regularity": "irregular"}),
        ({"al1": 0.121}, {"regularity": "irregular"}),
        ({"a3": 0.02, "al3": 0.1, "mu3": 60, "la3": 0.4}, {"retirement": "peak"}),
        ({"a3": 0.001, "al3": 0.4, "mu3": 67, "la3": 0.1}, {}),  # a hump at 53
    ],
)
def test_each_trait_follows_its_indicator(change, traits):
    given = classes(np.array([list((STANDARD | change).values())]))
    assert {name: values[0] for name, values in given.items()} == USUAL | traits


@pytest.mark.parametrize("sex", [0, 1])
def test_a_family_is_nearest_to_itself_at_any_level(sex):
    rows = np.array([by_sex[sex] for by_sex in FAMILIES.values()]) * [3, 1, 3, 1, 1, 1, 3]
    assert nearest_family(rows, np.full(len(rows), sex)).tolist() == list(FAMILIES)


def test_the_setting_offers_every_family():
    assert get_args(Migration.model_fields["schedule_family"].annotation) == tuple(FAMILIES)


def test_the_families_are_the_published_ones_but_for_one_slip():
    published = pd.read_csv(ROOT / "tests/methods/published" / "un1992_rogers_castro_families.csv")
    published = published.set_index(["sex", "schedule"])
    published.loc[("female", "High dependency"), "mu2"] = 20.632
    ours = np.array(list(FAMILIES.values()))[1:]
    assert_allclose(ours.swapaxes(0, 1).reshape(12, 7), published)
