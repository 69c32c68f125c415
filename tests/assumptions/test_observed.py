import numpy as np
import pytest

from assumptions.tiny import BOTH, SEXES, joined, said, table
from suikei.assumptions import observed
from suikei.errors import InputError

TWO = ["01", "13"]
PLACE = {"region": TWO}


def listed(series):
    return {year: values.tolist() for year, values in series.items()}


def test_rows_have_the_figure_and_the_labels_that_the_table_knows():
    given = table({"year": [2019, 2020]} | PLACE, births=[[1, 2], [np.nan, 4]])
    assert observed.rows(given, "births", year=2020, sex="male")["births"].tolist() == [4]
    for lacking in (None, given):
        none = observed.rows(lacking, "deaths")
        assert none.empty
        assert list(none) == ["year", "nationality", "deaths"]


def test_the_nations_rows():
    given = table({"year": [2019, 2020], "region": ["00", "01"]}, tfr=[[1, 2], [3, 4]])
    assert observed.national(given, "tfr", year=2020)["tfr"].tolist() == [3]
    assert observed.national(None, "tfr").empty
    with pytest.raises(InputError, match=r"given.csv: has no tfr .*\(region 00\), year 1990\. "):
        observed.national(given, "tfr", year=1990, sex="male")


def test_a_table_without_variants_is_the_medium_one():
    given, plain = table({"variant": ["low", "high"]}, qx=[1, 2]), table({"age": [0]}, qx=3)
    assert observed.of_variant(given, "qx", "high")["qx"].tolist() == [2]
    assert observed.of_variant(plain, "qx", "medium")["qx"].tolist() == [3]
    with pytest.raises(InputError, match=r"given.csv: has no variant medium, only high, low\."):
        observed.of_variant(given, "qx", "medium")


def test_the_first_year_that_a_table_lacks_is_named():
    given = table({"year": [2020, 2021, 2022, 2023]}, qx=1)
    observed.require_years(given, [2021, 2022])
    with pytest.raises(
        InputError, match=r"given.csv.*year 2024.*2020 to 2023, and every step from 2022 to 2026"
    ):
        observed.require_years(given, range(2022, 2027))


@pytest.mark.parametrize("lacking", ["total", "japanese", "foreign", None])
def test_any_two_nationalities_give_the_third(lacking):
    figures = {"total": [10, 25], "japanese": [9, 20], "foreign": [1, 5]}
    given = {name: values for name, values in figures.items() if name != lacking}
    rows = table({"nationality": list(given)} | PLACE, n=list(given.values()))
    assert observed.by_nationality(rows, "n", PLACE, list(figures)).tolist() == [*figures.values()]


def test_a_table_without_nationality_is_of_everyone():
    rows, axes = table(PLACE, n=[3, 4]), {"region": ["13", "47"]}
    assert observed.of_nationality(rows, "n", axes, "total", 7).tolist() == [4, 7]
    assert observed.of_nationality(rows, "n", PLACE, "foreign") is None
    assert observed.by_nationality(rows, "n", PLACE, ["total", "japanese"]) is None


def test_a_series_adds_up_sexes_and_ages_and_keeps_only_whole_years():
    axes = {"year": [2018, 2019, 2020], "sex": SEXES, "age": [0, 5]} | PLACE
    values = np.arange(24.0).reshape(3, 2, 2, 2)
    values[0, :, :, 1] = values[2, 0, :, 1] = np.nan  # a region is lacking, and then one sex
    rows = table(axes, n=values)
    assert listed(observed.by_year(rows, "n", "total", PLACE)) == {2019: [44, 48]}
    by_sex = observed.by_year(rows, "n", "total", {"sex": ["female"]} | PLACE)
    assert listed(by_sex) == {2019: [[26, 28]], 2020: [[42, 44]]}
    assert observed.by_year(rows, "n", "total", {"origin": TWO}) == {}


def test_a_figure_without_age_is_preferred_to_the_sum_of_ages():
    rows = table({"year": [2020], "age": [-2, 0, 5]}, n=[10, 3, 4])
    assert listed(observed.by_year(rows, "n", "total", {})) == {2020: 10}


def test_a_series_may_give_the_sexes_in_some_years_and_their_total_in_others():
    rows = joined(
        table({"year": [2019], "sex": ["total"]}, n=5),
        table({"year": [2020], "sex": SEXES}, n=[3, 4]),
    )
    assert listed(observed.by_year(rows, "n", "total", {})) == {2019: 5, 2020: 7}


def test_vital_statistics_are_of_the_japanese_or_else_of_everyone():
    rows = table({"year": [2020], "nationality": ["total", "japanese"]} | PLACE, n=[[5, 7], [4, 6]])
    assert listed(observed.vital_series(rows, "n", PLACE)) == {2020: [4, 6]}
    assert listed(observed.vital_series(rows[:2], "n", PLACE)) == {2020: [5, 7]}


@pytest.mark.parametrize(("year", "entry"), [(2000, 2010), (2019, 2015), (2020, 2020)])
def test_the_latest_entry_up_to_a_year_or_else_the_first(year, entry):
    assert observed.latest({y: -y for y in (2020, 2010, 2015, 2025)}, year) == (entry, -entry)
    assert observed.latest({}, year) is None


def test_the_registers_net_inflow_counts_its_other_entries(notes):
    axes, level = {"year": [2018, 2019], "nationality": BOTH} | PLACE, np.arange(8).reshape(2, 2, 2)
    rows = table(
        axes,
        immigrants=1000 * level,
        other_additions=100 * level,
        emigrants=10 * level,
        other_removals=level,
    )
    net = observed.net_from_abroad(rows, "foreign", TWO)
    assert listed(net) == {2018: [2 * 1089, 3 * 1089], 2019: [6 * 1089, 7 * 1089]}
    assert not notes
    fewer = rows.drop(columns=["other_additions", "other_removals"])
    assert observed.net_from_abroad(fewer, "foreign", TWO)[2018].tolist() == [1980, 2970]
    assert said(notes, "no foreign other_additions, other_removals")
    assert observed.net_from_abroad(rows.drop(columns="immigrants"), "foreign", TWO) == {}


@pytest.mark.parametrize("column", ["immigrants", "emigrants"])
@pytest.mark.parametrize("cells", [np.s_[1, 1], np.s_[1]])
def test_an_empty_cell_of_the_register_is_refused(column, cells):
    columns = {"immigrants": np.ones((2, 2)), "emigrants": np.ones((2, 2))}
    columns[column][cells] = np.nan
    with pytest.raises(InputError, match=f"given.csv: {column} is missing for year 2016"):
        observed.net_from_abroad(table({"year": [2015, 2016]} | PLACE, **columns), "foreign", TWO)


@pytest.mark.usefixtures("as_if_japan")
def test_later_vital_statistics_and_japans_own_row_prevail():
    history = table({"year": [2019, 2020]} | PLACE, births=[1, 2], tfr=[1, 2])
    later = joined(
        table({"year": [2020, 2021]} | PLACE, births=[3, 4]),
        table({"year": [2018, 2021], "region": ["00"]}, births=9, tfr=1.3),
    )
    inputs = {"history": history, "vital_statistics": later}
    births = observed.national_events(inputs, "births", TWO)
    assert list(births.items()) == [(2018, 9), (2019, 3), (2020, 7), (2021, 9)]
    assert observed.national_events(inputs, "tfr", TWO) == {2018: 1.3, 2021: 1.3}


def test_foreigners_net_moves_are_their_own_or_everyones_less_the_japanese():
    rows = joined(
        table(
            {"year": [2019, 2020], "nationality": ["total", "japanese"]},
            in_migrants=[9, 5],
            out_migrants=[2, 1],
        ),
        table({"year": [2020], "nationality": ["foreign"]}, in_migrants=1, out_migrants=7),
    )
    assert observed.net_moves(rows, "foreign", {}) == {2019: 3, 2020: -6}
