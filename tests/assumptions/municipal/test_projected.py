from functools import cache

import numpy as np
import pytest

import small_country as country
from suikei.errors import InputError
from suikei.runs.municipal import Prefectures
from suikei.settings.parse import overridden


@cache
def prefectures():
    return country.Run({"step": 5})


def projected(settings=None, tables=None, method="stepwise"):
    run = prefectures()
    own = overridden(run.settings, settings or {}, "settings")
    whole = Prefectures(run.assumed, own, run.accounts)
    return run, whole.project(whole.build_towns(tables or country.towns()), method)


@pytest.mark.parametrize("model", ["pool", "biregional", "net", "net_split"])
@pytest.mark.parametrize("method", ["stepwise", "final", "markov"])
def test_towns_add_up_to_their_prefectures_and_accounts_balance(model, method):
    run, towns = projected({"migration": {"model": model}}, method=method)
    for name in ("end", "births", "deaths"):
        sums = np.add.reduceat(getattr(towns, name)[:, 0], [0, 2, 5], axis=-1)
        np.testing.assert_allclose(sums, getattr(run.accounts, name).sum(axis=1), atol=1e-6)
    np.testing.assert_allclose(towns.unexplained(), towns.adjustment, atol=1e-6)
    assert towns.end.min() >= 0


def test_a_gaining_town_goes_on_gaining_and_an_empty_one_stays_empty():
    totals = projected()[1].end.sum(axis=(1, 2, 3))
    assert (np.diff([0.55, *totals[:, 2] / totals[:, 2:5].sum(axis=1)]) > 0).all()
    assert totals[:, 4].max() < 0.01


def test_shrinkage_draws_towns_toward_their_prefecture():
    totals = projected({"municipalities": {"shrinkage": 1e9, "mobility": 1e-6}})[1].end.sum(
        axis=(1, 2, 3)
    )
    np.testing.assert_allclose(totals[:, 0] / totals[:, :2].sum(axis=1), 0.915, atol=1e-5)


@pytest.mark.parametrize("change", [{"period_weights": [1]}, {"mobility": 0.4}])
def test_the_other_settings_act(change):
    assert not np.allclose(projected({"municipalities": change})[1].end, projected()[1].end)


def test_a_code_that_changed_needs_the_table_of_changes():
    tables = {role: table for role, table in country.towns().items() if role != "municipal_changes"}
    with pytest.raises(InputError, match=r"01401 of 2015.*municipal_changes"):
        projected(tables=tables)
