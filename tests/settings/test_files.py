"""A settings file gives what was meant, or a message with the file and the line."""

import pytest

from suikei.errors import InputError
from suikei.settings import document
from suikei.workflow.command_line import Given
from suikei.workflow.scenarios import resolve


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Each scenario's settings, from the texts of the files a.yaml, b.yaml and so on."""
    monkeypatch.chdir(tmp_path)

    def scenarios(*texts, pairs=()):
        paths = [tmp_path / f"{name}.yaml" for name in "abc"[: len(texts)]]
        for path, text in zip(paths, texts, strict=True):
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return resolve(Given(paths, list(pairs)).settings(), [])[1]

    return scenarios


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        *((typed, "13") for typed in ("13", "013", "１３", "13000", "130001", "東京", "TOKYO")),
        *((typed, "05") for typed in ("5", "05", "'05'", "05000", "050008", "秋田県　")),
        ("010", "10"),
        ("010006", "01"),
        ("090000", "09"),
    ],
)
def test_a_prefecture_by_any_of_its_names(load, typed, code):
    assert list(load(f"local: {{{typed}: {{tfr: {{2040: 2}}}}}}")["medium"].local) == [code]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *((typed, 163791) for typed in ("163_791", "163,791", "１６３，７９１", "0163791")),
        *((typed, -28481) for typed in ("-28481", "－２８４８１", "−28,481", "▲28481")),
        ("1e5", 100000),
        ("010", 10),
    ],
)
def test_a_number_as_people_type_it(load, typed, meant):
    text = f"international:\n  foreign_inflow:\n    ２０３０: {typed}\n"
    assert load(text)["medium"].international.foreign_inflow == {2030: meant}


def test_a_value_has_the_type_of_its_setting(load):
    scenarios = load(
        "intervals: yes\ndownload: off\nstep: ５\nlanguage: ｅｎ\npublish: {title: 2025-04-01}\n"
        "scenarios: {no: , 1.10: , 2030: }"
    )
    medium = scenarios["medium"]
    assert (medium.intervals, medium.download, medium.step) == (True, False, 5)
    assert (medium.language, medium.publish.title) == ("en", "2025-04-01")
    assert list(scenarios) == ["medium", "no", "1.10", "2030"]


def test_full_width_signs_in_prose_are_kept(load):
    text = "publish:\n  title: 推計：秋田　２０２５\n  notes:\n    - |\n      　注：試算\n"
    publish = load(text)["medium"].publish
    assert (publish.title, publish.notes) == ("推計：秋田　２０２５", ["　注：試算\n"])


def test_anchors_and_merges(load):
    scenarios = load(
        "scenarios:\n  a: &a {end_year: 2050, language: en}\n  b: {end_year: 2040, <<: *a}\n"
        "  c: {<<: [{end_year: 2030}, *a]}\n"
    )
    assert [(s.end_year, s.language) for s in scenarios.values()][1:] == [
        (2050, "en"),
        (2040, "en"),
        (2030, "en"),
    ]


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("international: {scale: 2}\nstep: 5\ninternational: {}", 3, "twice.*line 1"),
        ("scenarios:\n  low: {}\n  high: {}\n  low: {}", 4, "twice.*line 2"),
        ("international:\n  foreign_inflow:\n    2030: 1\n    '２０３０': 2", 4, "twice"),
        ("local:\n  秋田県: {}\n  05: {}", 3, "one prefecture"),
        ("local:\n  05: {}\n  13101: {}", 3, "not a prefecture"),
        ("local:\n  130002: {}", 2, "not a prefecture"),
        ("step: 5\nlocal:\n  秋田県: {tfr: {2040:2.07}}", 3, "plain space after"),
        ("step: 5\nend_year:2050\nlanguage: en", 2, "plain space after"),
        ("fertility:\n  variant:low", 1, "plain space after"),
        ("local:\n  秋田県： {tfr: {2040: 2.07}}", 2, "full-width colon"),
        ("scenarios:\n  低位：\n    # births\n    fertility: {}", 2, "full-width colon"),
        ("local:\n  05: {tfr: {2030: 1.8、2040: 2}}", 2, "full-width colon, comma"),
        ("scenarios:\n　低位:\n    end_year: 2050", 2, "full-width or no-break space"),
        ("scenarios:\n  　低位: {}", 2, "full-width or no-break space"),
        ("publish:\n  title: 推計　# 仮", 2, "full-width or no-break space"),
        ("fertility:\n\tvariant: low", 2, "tab"),
        ("international:\n  foreign_inflow: {2022: 163,791}", 2, "comma ends the number"),
        ("local:\n  05: {tfr: {2040: 2,07}}", 2, "comma ends the number"),
        ("migration:\n  period_weights: [1,000, 500]", 2, "comma ends the number"),
        ("international:\n  foreign_inflow:\n    2030: 16万", 3, "not a number"),
        ("international:\n  scale: 1,5", 2, "not a number"),
        ("step: 5\nlocal: {05: {}\nend_year: 2050", 2, "bracket is not closed"),
        ('step: 5\ndata_dir: "C:\\Users"', 2, "single quotes"),
        ("inputs:\n  census: *.csv", 2, "not YAML"),
        ("step: 5\n---\nstep: 1", 2, "second document"),
        ("step: 5\nend_year: !!python/name:os.getcwd", 2, "quotes"),
        ("step: 5\nlocal: &a {05: *a}", 2, "Nothing above"),
        ("step: 5\nend_year:", 2, "is empty"),
        ("step: 5\nextends: a.yaml", 2, "circle"),
        ("step: 5\nextends: [x.yaml, y.yaml]", 2, "one file"),
        ("step: 5\nextends: " + "x" * 300, 2, "no file"),
        ("scenarios:\n  a:\n    fertility:\n      varient: low", 4, "Did you mean `variant`"),
        ("scenarios:\n  a:\n    local:\n      秋田:\n        tfr: {2040: 20}", 5, "less than"),
        ("scenarios:\n  a:\n    end_year: 2050\n    step: 5", 4, "same for all"),
        ("scenarios:\n  a: {}\n  b/c: {}", 3, "cannot name a folder"),
        ("backtest:\n  candidates:\n    a: {migration: {model: pol}}", 3, "'pool'"),
        ("mortality:\n  gap_remaining: 0.5\n  slowdown: 0.1", 3, "only with"),
        ("step: 5\nmunicipalities: {mobility: 0.2}", 2, "only with"),
        ("step: 5\npublish: {title: 秋田県の推計}".encode("euc_jp"), 2, "UTF-8"),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_a_slip_is_named_by_file_and_line(load, text, line, message):
    with pytest.raises(InputError, match=rf"(?s)^a\.yaml, line {line}\b.*{message}"):
        load(text)


def test_a_fault_is_placed_in_the_file_that_gave_the_value(load, tmp_path):
    (tmp_path / "base.yaml").write_text("step: 5\nend_year: 20500\nlanguage: fr")
    with pytest.raises(InputError, match=r"^base.yaml, line 2: .*\n  a.yaml, line 2: .*'de'"):
        load("extends: base.yaml\nlanguage: de")
    with pytest.raises(InputError, match=r"^--config fertility: fertility.variant"):
        load("fertility: {variant: low}", pairs=["fertility={variant: lo}"])


ALIAS_BOMB = "a0: &a0 [x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(12)
)
DEEP_ALIASES = "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(50))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#" * document.MAX_BYTES + "\n", "at most 1,000,000 bytes"),
        (ALIAS_BOMB, "line 6: .*100,000 values"),
        (f"a: &a {'x' * 600_000}\nb: [*a, *a]", "line 2: .*1,000,000 bytes"),
        ("a: " + "[" * 30 + "]" * 30, "line 1: .*20 deep"),
        ("a: " + "[" * 500_000, "line 1: .*(20 deep|depth)"),
        (DEEP_ALIASES, "line 21: .*20 deep"),
        ("scenarios:\n" + "".join(f"  s{n}:\n" for n in range(1001)), "at most 1,000"),
    ],
    ids=[
        "size",
        "aliases",
        "long aliases",
        "depth",
        "great depth",
        "depth by aliases",
        "scenarios",
    ],
)
def test_limits(load, text, message):
    with pytest.raises(InputError, match=rf"^a\.yaml.*{message}"):
        load(text)


def test_a_later_file_replaces_a_path_whole_and_adds_to_the_rest(load):
    medium = load(
        "international: {foreign_inflow: {2025: 1, 2030: 2}, scale: 2}\nfertility: {variant: low}\n"
        "local: {秋田県: {tfr: {2030: 1.5}, net_migration_zero_by: 2035}, 02: {tfr: {2030: 1}}}",
        "international: {foreign_inflow: {2040: 3}}\nfertility:\nlocal: {05: {tfr: {2040: 2}}}",
    )["medium"]
    assert (medium.international.foreign_inflow, medium.international.scale) == ({2040: 3}, 2)
    assert medium.fertility.variant == "low"
    assert (medium.local["05"].tfr, medium.local["05"].net_migration_zero_by) == ({2040: 2}, 2035)
    assert medium.local["02"].tfr == {2030: 1}


def test_an_empty_path_clears_an_earlier_one(load):
    text, pair = "international: {foreign_inflow: {2025: 1}}", "international={foreign_inflow: {}}"
    assert load(text, pairs=[pair])["medium"].international.foreign_inflow == {}


def test_another_file_does_not_inherit_the_address_of_the_first(load):
    first = f"inputs: {{census: {{path: a.csv, url: 'https://example.org', sha256: {'0' * 64}}}}}"
    (source,) = load(first, "inputs: {census: {path: b.csv}}")["medium"].inputs["census"]
    assert (source.path, source.url) == ("b.csv", None)


def test_what_a_later_file_extends_lies_below_an_earlier_file(load, caplog):
    scenarios = load("extends: japan2020.yaml\nend_year: 2050", "extends: local_vision.yaml")
    assert scenarios["vision"].end_year == 2050 and not caplog.text


def test_an_extends_that_is_replaced_is_reported(load, caplog):
    assert "vision" not in load("extends: local_vision.yaml", "extends: japan2020.yaml")
    assert "a.yaml, line 1: local_vision.yaml is not used" in caplog.text


def test_a_scenario_in_two_files_is_reported(load, caplog):
    first = "scenarios:\n  x: {end_year: 2050, international: {foreign_inflow: {2025: 1}}}"
    second = "scenarios:\n  x: {international: {foreign_inflow: {2030: 2}}}"
    both = load(first, second)["x"]
    assert (both.end_year, both.international.foreign_inflow) == (2050, {2030: 2})
    assert "b.yaml, line 2: The scenario `x` also keeps settings from a.yaml, line 2" in caplog.text
    replaced = load("extends: b.yaml\nscenarios:\n  x: {end_year: 2050}")["x"]
    assert replaced.international.foreign_inflow == {}
    assert "a.yaml, line 3: The scenario `x` replaces the one at b.yaml, line 2" in caplog.text
