"""Households of two made-up prefectures, whose people are the same at every age and in every
year. So with the rates held, nothing may change."""

import numpy as np
import pandas as pd
import pytest

from suikei.assumptions.households import areas, nation
from suikei.assumptions.households.counted import Census, heads_in
from suikei.errors import InputError
from suikei.language import localised
from suikei.methods import headship
from suikei.notes import collected
from suikei.publish import household_counts, household_tables
from suikei.publish.figures import FLOWS, Figures
from suikei.publish.labels import Words
from suikei.runs import households
from suikei.settings.schema import Settings
from suikei.sources.folder.candidates import roles_of
from suikei.sources.folder.download import Download
from suikei.sources.household_figures import Shipped
from suikei.sources.requirements import read_as
from suikei.tables.cube import Cube
from suikei.tables.metadata import HouseholdsMetadata
from suikei.tables.tidy import SEXES, to_table

AGES, MEASURES = list(range(0, 100, 5)), ["households", "one_person", "one_person_65"]
PREFECTURES, TOWNS = {"05": 1000, "13": 5000}, {"05201": 700, "05202": 200, "05303": 100}
COUNTS = {
    "05": (17000, 5000, 2400),
    "13": (100000, 48000, 15000),
    "05201": (12500, 4000, 1700),
    "05202": (3100, 700, 500),
    "05303": (1400, 300, 200),
}


def people(sizes, years=range(2020, 2051, 5)):
    axes = {"year": [*years], "nationality": ["total"], "sex": SEXES, "age": AGES}
    shape = [*map(len, axes.values()), 1]
    return Cube(axes | {"region": [*sizes]}, {"population": np.ones(shape) * [*sizes.values()]})


def counted(counts=COUNTS, year=2020):
    rows = [(year, code, *own) for code, own in counts.items()]
    return pd.DataFrame(rows, columns=["year", "region", *MEASURES])


def heads(year, alone, larger=0.3, size=1):
    axes = {"year": [year], "sex": SEXES, "age": AGES[3:]}
    return to_table(axes, households=size * (alone + larger), one_person=size * alone)


def projected(inputs, base=2020, **settings):
    years, settings = range(base, 2051, 5), Settings().model_copy(update=settings)
    with collected() as noted:
        levels = households.project(
            inputs, settings, people(PREFECTURES, years), people(TOWNS, years)
        )
    table = household_counts.table(levels, settings, noted.fallbacks)
    return table, localised(" ".join(noted.fallbacks))


def of(table, code, columns=MEASURES):
    return table[table["region"] == code].set_index("year")[columns]


def test_areas_start_from_their_counts_and_add_up():
    table, said = projected({"household_counts": counted()}, groups={"G": ["05202", "05303"]})
    assert sorted(set(table["year"])) == [2020, 2025, 2030, 2035, 2040]
    for code, counts in (COUNTS | {"G": (4500, 1000, 700), "00": (117000, 53000, 17400)}).items():
        assert (of(table, code) == [*counts]).all(axis=None)
    assert sum(of(table, code, "one_person_75") for code in TOWNS).equals(
        of(table, "05", "one_person_75")
    )
    assert set(table["estimated"]) == {"one_person_75 household_members"}
    assert "rates are held" in said and "mean size" in said


def test_a_town_is_carried_from_its_last_count_and_held_to_its_prefecture():
    later = counted({"05": (18000, 6000, 2500), "13": COUNTS["13"]}, 2025)
    inputs = {
        "household_counts": pd.concat([counted(), later]),
        "history": people(PREFECTURES, [2020]).table(),
        "municipal_census": people(TOWNS, [2020]).table(),
    }
    table = projected(inputs, 2025)[0]
    assert sum(of(table, code) for code in TOWNS).loc[2025].tolist() == [18000, 6000, 2500]
    for code in TOWNS:
        assert 1.03 < of(table, code).loc[2025, "households"] / COUNTS[code][0] < 1.08
        assert of(table, code, "estimated")[2025].startswith("households one_person ")


def test_a_town_without_a_count_has_none_and_does_not_move_the_others():
    some = {code: COUNTS[code] for code in ("05", "13", "05201")}
    table, said = projected({"household_counts": counted(some)}, groups={"G": ["05201", "05202"]})
    assert set(table["region"]) == {"00", *some}
    assert (of(table, "05201") == [*COUNTS["05201"]]).all(axis=None)
    assert "05202" in said and "主な結果" in said


def test_without_counts_there_are_none_and_the_shipped_ones_are_not_lent_to_other_people():
    table, said = projected({}, 2025)
    assert table.empty and "inputs.household_counts" in said


def test_the_trend_of_own_heads_is_carried_on_and_then_damped():
    """The odds of living alone went from 1/9 to 1/4 in ten years: by half in each five."""
    japan = people(dict.fromkeys((f"{n:02}" for n in range(1, 48)), 65000), [2010, 2020]).table()
    size = 47 * 65000
    inputs = {
        "history": japan,
        "household_heads": pd.concat([heads(2010, 0.1, size=size), heads(2020, 0.2, size=size)]),
        "household_counts": counted({"05": (17 * 65000, 6.8 * 65000, 2.8 * 65000)}),
    }

    def old_alone(**own):
        settings = Settings.model_validate({"households": own | {"years": 10}})
        return households.project(inputs, settings, people({"05": 65000}))[0].counts[:, 2, 0]

    def expected(*odds):
        return pytest.approx([14 * 65000 * each / (1 + each) for each in odds])

    assert old_alone(damping=0.5) == expected(0.25, 0.25 * 1.5, 0.25 * 1.5**1.5)
    assert old_alone(rates="constant") == expected(0.25, 0.25, 0.25)


def test_an_areas_own_heads_give_its_oldest_and_its_members_its_mean_size():
    inputs = {
        "household_heads": heads(2020, 0.2, size=1000).assign(region="05"),
        "household_counts": counted({"13": COUNTS["13"]}).assign(household_members=190000),
    }
    table = projected(inputs)[0]
    assert of(table, "05", [*MEASURES, "one_person_75"]).loc[2040].tolist() == [
        17000,
        6800,
        2800,
        2000,
    ]
    assert set(of(table, "13", "mean_size")) == {1.9}


@pytest.mark.parametrize(
    ("code", "counts", "words"),
    [
        ("13", (100, 48, 15), "area 13 in 2020 are not possible"),
        ("13", (100000, 120000, 15000), "area 13 in 2020 are not possible"),
        ("05303", (5000, 300, 200), "area 05303 in 2020 are not possible"),
        ("05303", (1300, 300, 200), "add up to 16,900, but the prefecture has 17,000"),
    ],
)
def test_impossible_counts_are_refused(code, counts, words):
    inputs = {"household_counts": counted(COUNTS | {code: counts})}
    with pytest.raises(InputError, match=words):
        projected(inputs | {"municipal_census": people(TOWNS, [2020]).table()})


def test_heads_that_lack_an_age_are_refused():
    with pytest.raises(InputError, match="area 00 in 2020 needs"):
        projected({"household_heads": heads(2020, 0.2).query("age != 40")})


def test_data_cutoff_hides_later_shipped_figures():
    assert Shipped.known_at(None).counts.query("year == 2025")["households"].sum() == 2 * 57_181_619
    assert [table["year"].max() for table in Shipped.known_at(2020)[:3]] == [2020] * 3
    assert Shipped.known_at(2023).official.empty and Shipped.known_at(2019).people.empty


def test_the_workbook_leaves_empty_what_has_no_count():
    table = projected({"household_counts": counted({c: COUNTS[c] for c in ("05", "05201")})})[0]
    flows = people(TOWNS, range(2025, 2051, 5))
    flows = Cube(flows.axes, dict.fromkeys(FLOWS, 0 * flows["population"]))
    first, *others = household_tables.tables(
        Figures.of(people(TOWNS), flows, None), table, Words(Settings())
    )
    assert [row[2:] for row in first.rows] == [[None] * 5, [12500] * 5, [None] * 5, [None] * 5]
    assert others[-1].rows[1][2:] == [0, 0, 0, 0]
    assert HouseholdsMetadata.of(table).official == []


def test_the_main_results_of_the_census_are_read(tmp_path):
    path = tmp_path / "results.csv"
    path.write_text(
        "令和２年国勢調査　都道府県・市区町村別の主な結果,,,,,,,\n"
        "地域,,国籍,世帯,,,,\n"
        ",,日本人,総世帯,一般世帯,一般世帯,うち単独世帯,うち65歳以上の単独世帯\n"
        "都道府県名,都道府県・市区町村名,（人）,（世帯）,（世帯）,（世帯）,（世帯）,（世帯）\n"
        "05_秋田県,05000_秋田県,90,42,40,40,12,5\n"
        "05_秋田県,05201_秋田市,70,31,30,30,10,5\n"
        "05_秋田県,05303_小坂町,20,11,10,10,2,-\n",
        encoding="utf-8",
    )
    table = read_as("household_counts", [path])
    assert roles_of(Download([path], table)) == ["household_counts"]
    assert table[["year", "region", *MEASURES]].to_numpy().tolist() == [
        [2020, "05", 40, 12, 5],
        [2020, "05201", 30, 10, 5],
        [2020, "05303", 10, 2, 0],
    ]


def test_the_old_follow_an_areas_one_person_households_if_they_were_not_counted():
    """Japan's odds of living alone are 1/4 at every age. The area's are 1/9: one in ten."""
    japan = people(dict.fromkeys((f"{n:02}" for n in range(1, 48)), 65000), [2020]).table()
    inputs = {
        "history": japan,
        "household_heads": heads(2020, 0.2, size=47 * 65000),
        "household_counts": counted({"00": (17 * 3055000, 6.8 * 3055000, 2.8 * 3055000)}),
    }
    inputs["household_counts"].loc[1] = [2020, "05", 15 * 65000, 3.4 * 65000, np.nan]
    counts = households.project(inputs, Settings(), people({"05": 65000}))[0].counts
    assert counts[0, :, 0] / 65000 == pytest.approx([15, 3.4, 1.4, 1])


def test_heads_of_both_sexes_are_shared_type_by_type(tmp_path):
    path = tmp_path / "heads.csv"
    heads(2020, 20, 80).query("sex == 'male'").assign(sex="total").to_csv(path, index=False)
    like = np.ones((2, 2, 16, 1)) * np.array([[10, 30], [9, 1]])[..., None, None]
    found = heads_in(read_as("household_heads", [path]), 2020, ["00"], {}, like)
    assert found[:, :, 5, 0] == pytest.approx(np.array([[5, 15], [72, 8]]))


def test_those_alone_of_unknown_age_take_no_larger_households_from_any_age():
    japan = people(dict.fromkeys((f"{n:02}" for n in range(1, 48)), 65000), [2020])
    size, base = 47 * 65000, households._People.of(japan, 5).base
    inputs = {
        "history": japan.table(),
        "household_heads": heads(2020, 0.2, size=size),
        "household_counts": counted({"00": (19 * size, 8.8 * size, 2.8 * size)}),
    }
    odds = nation.pattern(inputs, Shipped.known_at(None), base).odds[2020]
    alone, larger = headship.heads_of(odds, base.counts[0].sum(axis=-1, keepdims=True)) / size
    assert alone[:, 1:11] == pytest.approx(0.3) and larger[:, 1:-1] == pytest.approx(0.3)


def test_own_heads_of_an_earlier_census_leave_japans_later_count_of_the_old():
    japan = people(dict.fromkeys((f"{n:02}" for n in range(1, 48)), 65000), [2020, 2025])
    base = households._People.of(japan.select(year=[2025]), 5).base
    inputs = {"history": japan.table(), "household_heads": heads(2020, 0.2, size=47 * 65000)}
    assert nation.pattern(inputs, Shipped.known_at(None), base).counts[2025][2] == 7_528_033


def test_heads_of_unknown_age_are_in_an_areas_count():
    unknown = pd.DataFrame([{"year": 2020, "sex": "total", "age": -1, "households": 900}])
    table = pd.concat([heads(2020, 0.2, size=1000), unknown.assign(one_person=800)])
    found = projected({"household_heads": table.assign(region="05")})[0]
    assert of(found, "05").loc[2020].tolist() == [17900, 7600, 2800]


@pytest.mark.parametrize("area", [{}, {"region": "13"}])
def test_heads_of_another_area_or_in_thousands_are_refused(area):
    inputs = {"household_counts": counted(), "household_heads": heads(2020, 0.2, size=1000)}
    with pytest.raises(InputError, match="in 2020 add up to 17,000, but it has"):
        projected(inputs | {"household_heads": inputs["household_heads"].assign(**area)})


def test_a_count_of_the_oldest_at_one_census_is_no_trend():
    parents = areas.Parents(dict.fromkeys([2010, 2020], np.zeros((2, 2, 16, 1))), {}, np.r_[0])
    everyone, none = np.full((2, 16, 1), 1000.0), np.full((2, 2, 16, 1), np.nan)
    censuses = {
        year: Census(everyone, np.c_[[20000, 9000, 3000, oldest]], 0, none)
        for year, oldest in ((2010, np.nan), (2020, 2500))
    }
    assert areas.drift(censuses, parents) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("role", ["household_counts", "household_heads"])
def test_a_year_that_is_not_used_is_named(role):
    late = {"household_counts": counted(year=2018), "household_heads": heads(2018, 0.2)}[role]
    inputs = {"household_counts": counted()}
    inputs[role] = pd.concat([inputs.get(role), late])
    assert "households of 2018 are not used" in projected(inputs)[1]


def akita(**own):
    """With about as many people as it had in 2025."""
    inputs = {"household_counts": pd.DataFrame([{"year": 2025, "region": "05", **own}])}
    with collected() as noted:
        levels = households.project(inputs, Settings(), people({"05": 22000}, [2025, 2030]))
    return levels[0].counts[0, :2, 0], localised(" ".join(noted.fallbacks))


def test_the_shipped_count_completes_the_same_one_and_is_set_beside_another():
    counts, said = akita(households=376929)
    assert counts == pytest.approx([376929, 129276]) and "376,929" not in said
    counts, said = akita(households=423000)
    assert counts[0] == pytest.approx(423000) and "423,000" in said and "376,929" in said


def test_a_count_that_estimated_people_cannot_form_costs_only_that_towns_households():
    counts = COUNTS | {"05": (17015, 5010, 2400), "05304": (15, 10, 0)}
    inputs, towns = {"household_counts": counted(counts)}, people(TOWNS | {"05304": 0})
    with collected() as noted:
        levels = households.project(inputs, Settings(), people(PREFECTURES), towns)
    table = household_counts.table(levels, Settings(), [])
    assert "05304" not in set(table["region"]) and "05304" in localised(noted.fallbacks[-1])
    for code in TOWNS:
        assert of(table, code).loc[2020].tolist() == [*COUNTS[code]]


def test_a_fault_in_history_stops_nobody_who_gave_no_table_of_households():
    history = counted(COUNTS | {"13": (100, 48, 15)}).query("region.str.len() == 2")
    table, said = projected({"history": history})
    assert table.empty and "area 13 in 2020 are not possible" in said


def test_whole_larger_households_have_two_members_each():
    random = np.random.default_rng(0)
    counts = np.cumsum(random.uniform(1, 50, (5, 4, 40)), axis=1)[:, ::-1]
    codes, years = [f"05{n}" for n in range(201, 241)], [*range(2020, 2045, 5)]
    members, flags = 2 * counts[:, 0] - counts[:, 1], np.ones((5, 40), bool)
    level = households.Households(years, codes, counts, members, counts[:, :3], flags[0], flags)
    table = household_counts.table([level], Settings(), [])
    assert (table["household_members"] >= 2 * table["households"] - table["one_person"]).all()


@pytest.mark.parametrize("is_last_counted", [True, False])
def test_towns_keep_their_own_shares_in_institutions_within_their_prefectures(is_last_counted):
    """It has 40,000 people, 14,000 of them old, and 1,400 in institutions. Its towns have 490, 280
    and 280 there; or the last takes the prefecture's share, which makes 140."""
    members = [38_600, 190_000, 27_510, 7_720, 3_720 if is_last_counted else np.nan]
    inputs = {"household_counts": counted().assign(household_members=members)}
    prefectures, towns = households.project(inputs, Settings(), people(PREFECTURES), people(TOWNS))
    outside = np.array([490, 280, 280 if is_last_counted else 140])
    later = np.array([28_000, 8_000, 4_000]) - outside * 1400 / outside.sum()
    assert prefectures.members[-1] == pytest.approx(members[:2])
    assert towns.members[-1] == pytest.approx(later)
    assert towns.members[0] == pytest.approx(
        [27_510, 7_720, 3_720 if is_last_counted else later[2]]
    )
    assert towns.is_estimate[-1].tolist() == [False, False, not is_last_counted]


def test_a_household_that_is_not_of_one_has_two_members_at_least():
    inputs = {"household_counts": counted({"05": COUNTS["05"]}).assign(household_members=20_000)}
    (level,) = households.project(inputs, Settings(), people({"05": 1000}))
    assert level.members == pytest.approx(5000 + 2 * 12_000)


@pytest.mark.parametrize(("count", "codes"), [(3, "05201, 05202, 05203)"), (4, "05203, …)")])
def test_the_first_three_areas_without_a_count_are_named(count, codes):
    towns = people({f"0520{n}": 1000 / count for n in range(1, count + 1)})
    inputs = {"household_counts": counted({code: COUNTS[code] for code in PREFECTURES})}
    with collected() as noted:
        assert len(households.project(inputs, Settings(), people(PREFECTURES), towns)) == 1
    said = localised(noted.fallbacks[-1])
    assert said.startswith(f"{count} areas (05201") and codes in said
