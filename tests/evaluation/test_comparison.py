import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.evaluation.comparison import Digest, mape, reference_of
from suikei.tables.cube import Cube

PEOPLE = np.random.default_rng(0).uniform(1, 100, (3, 2, 2, 101, 4))
AXES = {
    "year": [2020, 2030, 2040],
    "nationality": ["japanese", "foreign"],
    "age": list(range(101)),
    "region": list("abcd"),
}


def test_a_digest_has_5_year_groups_to_85_and_growth_from_the_base():
    digest = Digest.of(Cube(AXES, {"population": PEOPLE}), {"name": "high"})
    assert digest[:3] == ([2020, 2030, 2040], list("abcd"), list(range(0, 90, 5)))
    assert digest.attrs == {"name": "high"}
    assert digest.at(2030)[2, 1] == pytest.approx(PEOPLE[1, :, :, 10:15, 1].sum())
    assert digest.at(2040)[-1, 3] == pytest.approx(PEOPLE[2, :, :, 85:, 3].sum())
    assert_allclose(digest.foreigners, [year[1].sum() for year in PEOPLE])
    growth = [
        100 * PEOPLE[2, ..., r].sum() / PEOPLE[0, ..., r].sum() for r in (slice(4), 0, 1, 2, 3)
    ]
    assert_allclose(digest.growth(2040), growth)
    total = Cube(AXES | {"nationality": ["total"]}, {"population": PEOPLE[:, :1]})
    assert Digest.of(total, {}).foreigners is None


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
        name: Digest([], [], [], None, None, {"method": {"migration_model": model}})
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
