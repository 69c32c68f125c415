"""Each prefecture beside the official projection."""

import re

import numpy as np
import pytest

from suikei.errors import InputError
from suikei.evaluation.comparison import Digest, beside_official
from suikei.methods.gap_parts import split_gap
from suikei.publish import official_gap
from suikei.publish.labels import Words
from suikei.settings.schema import Settings
from suikei.tables.geography import PREFECTURES
from suikei.tables.metadata import Methods, Provenance
from suikei.tables.tidy import to_table

TWO = ["05", "13"]


def beside(ours, official, years=(2025, 2030), regions=TWO, edit=lambda table: table):
    counts = np.array(ours)[:, None]
    digest = Digest(list(years), regions, [0], counts, None, Methods(), Provenance())
    table = to_table(
        {"year": [2025, 2030], "region": regions}, population=np.array(official, float)
    )
    return beside_official("medium", digest, edit(table))


def test_the_parts_are_those_worked_out_on_paper():
    """The census turns 80 and 200 into 72 and 220. Our 438 in all make those 108 and 330."""
    both = beside([[90, 220], [100, 338]], [[100, 200], [80, 200]])
    assert official_gap.in_persons(both).tolist() == [
        [[310, 300, 10, 10, 0, 0], [90, 100, -10, -10, 0, 0], [220, 200, 20, 20, 0, 0]],
        [[438, 280, 158, 12, 146, 0], [100, 80, 20, -8, 36, -8], [338, 200, 138, 20, 110, 8]],
    ]
    words = Words(Settings(language="en"), regions=TWO)
    last, percent, by_year = official_gap.tables(both, words)
    assert last.rows[0] == ["00", "All regions", 438, 280, 158, 12, 146, 0]
    assert percent.rows[1][2:] == pytest.approx([25, -10, 45, -10])
    assert by_year.rows[3][2:] == [2030, 100, 80, 20, -8, 36, -8]
    assert "has 438 people and the official one 280" in str(official_gap.on_cover(both, words))


def test_one_area_alone_has_no_share():
    parts = split_gap(*(np.array([[value]]) for value in (100, 80, 0.9)))
    assert np.ravel(parts) == pytest.approx([-8, 28, 0])


def test_from_the_official_projections_own_census_the_first_part_is_zero():
    both = beside([[7, 9], [90, 220], [100, 338]], [[100, 200], [80, 200]], (2020, 2025, 2030))
    assert both.years == [2025, 2030] and not official_gap.in_persons(both)[..., 3].any()
    assert "Zero, as" in str(official_gap.on_cover(both, Words(Settings(language="en"))))


@pytest.mark.parametrize("seed", range(20))
def test_whole_persons_add_up_and_shares_cancel(seed):
    random = np.random.default_rng(seed)
    official = random.uniform(5e5, 1e7, (2, 47))
    ours = (official * random.uniform(0.9, 1.1, (2, 47))).round()
    persons = official_gap.in_persons(beside(ours, official, regions=list(PREFECTURES)))
    assert (persons[:, 1:, 3:].sum(axis=-1) == ours - official.round()).all()
    assert not persons[:, 0, 5].any() and not persons[0, :, 4:].any()


def test_only_what_both_have_is_compared_and_a_hole_is_refused():
    figures = [[90, 220], [100, 338]], [[100, 200], [80, 200]]
    one = beside(*figures, edit=lambda table: table[table["region"] == "13"])
    assert (one.regions, one.ours.tolist()) == (["13"], [[220], [338]])
    assert beside(*figures, years=(1990, 1995)) is None
    with pytest.raises(InputError, match=r"lacks the population of .* in 2025"):
        beside(*figures, edit=lambda table: table[1:])


@pytest.mark.parametrize(
    ("years", "said"),
    [([2015, 2025, 2045], "base year is 2015 .* edition of 2018"), ([2025, 2040], "2025 to 2040")],
)
def test_the_cover_tells_the_edition_without_a_credit(years, said):
    table = to_table({"year": years, "region": TWO}, population=np.ones((len(years), 2)))
    both = beside([[1, 1], [1, 1]], [[1, 1], [1, 1]], edit=lambda _: table)
    assert re.search(said, str(official_gap.on_cover(both, Words(Settings(language="en")))))
