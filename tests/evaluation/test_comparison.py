import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from suikei.errors import InputError
from suikei.evaluation.comparison import Digest, beside_official, mape, reference_of
from suikei.tables.cube import Cube
from suikei.tables.metadata import Methods, Provenance
from suikei.tables.tidy import to_table, with_metadata

PEOPLE = np.random.default_rng(0).uniform(1, 100, (3, 2, 2, 101, 4))
AXES = {
    "year": [2020, 2030, 2040],
    "nationality": ["japanese", "foreign"],
    "age": list(range(101)),
    "region": list("abcd"),
}


def test_a_digest_has_5_year_groups_to_85_and_growth_from_the_base():
    records = Methods(migration_model="net"), Provenance(is_estimate=True)
    indicators = with_metadata(pd.DataFrame(), *records)
    digest = Digest.of(Cube(AXES, {"population": PEOPLE}), indicators)
    assert digest[:3] == ([2020, 2030, 2040], list("abcd"), list(range(0, 90, 5)))
    assert (digest.methods, digest.provenance) == records
    assert digest.at(2030)[2, 1] == pytest.approx(PEOPLE[1, :, :, 10:15, 1].sum())
    assert digest.at(2040)[-1, 3] == pytest.approx(PEOPLE[2, :, :, 85:, 3].sum())
    assert_allclose(digest.foreigners, [year[1].sum() for year in PEOPLE])
    growth = [
        100 * PEOPLE[2, ..., r].sum() / PEOPLE[0, ..., r].sum() for r in (slice(4), 0, 1, 2, 3)
    ]
    assert_allclose(digest.growth(2040), growth)
    total = Cube(AXES | {"nationality": ["total"]}, {"population": PEOPLE[:, :1]})
    assert Digest.of(total, indicators).foreigners is None


@pytest.mark.parametrize(
    ("models", "expected"),
    [
        ({"a": "pool", "medium": "net", "b": "rogers", "c": "rogers"}, "b"),
        ({"a": "pool", "medium": "net"}, "medium"),
        ({"b": "pool", "a": "net"}, "b"),
    ],
)
def test_the_reference(models, expected):
    digests = {
        name: Digest([], [], [], None, None, Methods(migration_model=model), Provenance())
        for name, model in models.items()
    }
    assert reference_of(digests) == expected


def test_koikes_error_is_the_mean_over_regions_in_per_cent_of_the_reference():
    counts, reference = (
        np.array([[110.0, 40, 0], [3, 8, 10]]),
        np.array([[100.0, 50, 0], [2, 8, 10]]),
    )
    assert_allclose(mape(counts, reference), [(10 + 20 + 0) / 3, 50 / 3])
    assert_allclose(mape(counts[None], reference[None]), [[10, 50 / 3]])


def test_the_official_figures_are_set_beside_ours_where_both_have_them():
    counts = np.array([[[1, 40, 0], [1, 50, 7]], [[2, 30, 4], [2, 40, 5]]])
    digest = Digest([2020, 2025], ["01", "05", "13"], [0, 5], counts, None, Methods(), Provenance())
    figures = np.array([[5, 5, 5], [99.6, 0, 5], [80.4, 10, 5]])
    table = to_table({"year": [2015, 2020, 2025], "region": ["05", "13", "47"]}, population=figures)
    both = beside_official("mine", digest, table)
    assert both[:4] == ("mine", 2020, [2020, 2025], ["05", "13"]) and both.credits == ["user"]
    assert both.ours.tolist() == [[90, 7], [70, 9]]
    assert both.official.tolist() == [[100, 0], [80, 10]]
    assert_allclose(both.census_ratio, [0.9, 1])
    later = beside_official("mine", digest, table.query("year > 2020"))
    assert later.census_ratio.tolist() == [1, 1]
    assert beside_official("mine", digest, table.query("region == '47'")) is None
    with pytest.raises(InputError, match=r"lacks the population of .* in 2020"):
        beside_official("mine", digest, table.query("region != '05' or year > 2020"))
