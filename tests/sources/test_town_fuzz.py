"""A town's files get the forms and the damage that the published tables get."""

import random

import pytest

import register_files as made
from sources.test_faults import damaged
from sources.test_forms import FORMS, NUMBER_FORMS
from sources.test_small_tables import CASES, rows_of
from suikei.errors import InputError
from suikei.settings.roles import ROLES
from suikei.sources.requirements import read_as
from table_files import save

pytestmark = pytest.mark.slow

TOWN = made.people()
LAYOUTS = ["across", "under_two_heads", "down", "districts_across", "tidy", "open_data"]
ROUNDS = 20


def role_and_rows(kind):
    if kind in CASES:
        return kind, rows_of(CASES[kind][0])
    return "town_register", getattr(made, kind)(TOWN)


@pytest.mark.parametrize("kind", [*LAYOUTS, *CASES])
def test_any_mixture_of_ordinary_forms(kind, tmp_path):
    (role, rows), rng = role_and_rows(kind), random.Random(kind)
    clean = read_as(role, [save(rows, tmp_path / "clean.csv")])
    for name, form in [*(("a.csv", form) for form in FORMS.values()), ("a.xlsx", {})]:
        write, width = rng.choice(NUMBER_FORMS), rng.choice([0, 20])
        other = [
            [write(cell) if type(cell) is int else cell for cell in row] + [""] * (width - len(row))
            for row in rows
        ]
        other += rng.choice([[], [[]], [[], ["注: 作業用の写し"]]])
        assert read_as(role, [save(other, tmp_path / name, **form)]).equals(clean), (name, form)


@pytest.mark.parametrize("kind", [*LAYOUTS, *CASES])
def test_damage_gives_a_sound_table_or_a_clear_error(kind, tmp_path):
    (role, rows), rng = role_and_rows(kind), random.Random(kind)
    path, faults = tmp_path / "damaged.csv", []
    for _ in range(ROUNDS):
        path.write_bytes(damaged(rows, rng))
        try:
            table = read_as(role, [path])
        except InputError as error:
            faults.append(str(error))
        else:
            assert not (table[ROLES[role].measures] < 0).any()
            assert role == "estates" or not table.duplicated(ROLES[role].keys.split()).any()
    assert faults
    assert [fault for fault in faults if "damaged.csv" not in fault] == []


@pytest.mark.parametrize("layout", ["across", "under_two_heads", "down", "open_data"])
def test_a_changed_count_never_gets_past_printed_totals(layout, tmp_path):
    rng, rows = random.Random(layout), getattr(made, layout)(TOWN)
    clean = read_as("town_register", [save(rows, tmp_path / "clean.csv")])
    cells = [(r, c) for r, row in enumerate(rows) for c, n in enumerate(row) if type(n) is int]
    faults = []
    for r, c in rng.sample(cells, ROUNDS):
        changed = [list(row) for row in rows]
        changed[r][c] += rng.choice([-1, 1, 90])
        try:
            table = read_as("town_register", [save(changed, tmp_path / "changed.csv")])
        except InputError as error:
            faults.append(str(error))
        else:
            assert table.equals(clean), (r, c)
    assert [fault for fault in faults if "changed.csv" not in fault] == []


@pytest.mark.parametrize("kind", ["open_data", *CASES])
def test_a_damaged_workbook_is_read_rightly_or_refused(kind, tmp_path):
    (role, rows), rng = role_and_rows(kind), random.Random(kind)
    path, faults = save(rows, tmp_path / "book.xlsx"), []
    clean, data = read_as(role, [path]), path.read_bytes()
    for _ in range(ROUNDS):
        at = rng.randrange(len(data))
        path.write_bytes(rng.choice([data[:at], data[:at] + b"\x55" + data[at + 1 :]]))
        try:
            assert read_as(role, [path]).equals(clean)
        except InputError as error:
            faults.append(str(error))
    assert faults
    assert [fault for fault in faults if "book.xlsx" not in fault] == []
