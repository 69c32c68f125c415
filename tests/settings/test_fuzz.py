"""Settings saved in another ordinary way mean the same, and damaged ones are refused by line."""

import json
import random
import re

import pytest
import yaml

from suikei.errors import InputError
from suikei.workflow.command_line import Given
from suikei.workflow.scenarios import resolve
from support import ROOT

pytestmark = pytest.mark.slow

SHIPPED = sorted((ROOT / "config").glob("*.yaml"))
WIDE_DIGITS = str.maketrans("0123456789.-", "０１２３４５６７８９．－")
STRAYS = [*":：,、{}[]\"'#&*!|>%@?-~\t\n\r 　\\\0\ufeff０x", ": ", "- ", "<<: ", "---\n", "1e999"]


def meaning(path):
    return resolve(Given([path]).settings(), [])[1]


def without_overrides(scenarios):
    """Overrides are kept as typed. What they mean is in each scenario's own settings."""
    typed = {"scenarios": True, "backtest": {"candidates"}}
    return {name: settings.model_dump(exclude=typed) for name, settings in scenarios.items()}


def retyped(value, rng):
    if isinstance(value, dict):
        entries = rng.sample(list(value.items()), len(value))
        return {retyped(key, rng): retyped(inner, rng) for key, inner in entries}
    if isinstance(value, list):
        return [retyped(item, rng) for item in value]
    if isinstance(value, bool):
        return rng.choice([value, "yes" if value else "no", str(value).upper()])
    if isinstance(value, int | float):
        return rng.choice([value, str(value).translate(WIDE_DIGITS), f"{value:,}", f"{value:_}"])
    return value


def saved_another_way(values, rng):
    if rng.random() < 0.2:
        text = json.dumps(
            values, indent=rng.choice([None, 2, "\t"]), ensure_ascii=rng.random() < 0.5
        )
    else:
        text = "# 設定：表\n" + yaml.safe_dump(
            values,
            allow_unicode=True,
            sort_keys=False,
            default_flow_style=rng.choice([True, False, None]),
            default_style=rng.choice([None, None, '"', "'"]),
            indent=rng.choice([2, 4]),
            width=rng.choice([40, 1000]),
            explicit_start=rng.random() < 0.3,
        )
    text = text.replace("\n", rng.choice(["\n", "\r\n", "\r"]))
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp932"]))


def damaged(text, rng):
    lines = [line for line in text.splitlines(keepends=True) if not line.lstrip().startswith("#")]
    text, line = "".join(lines), rng.randrange(len(lines))
    at = rng.randrange(len(text))
    data = text.encode()
    value = rng.choice(["[]", "{}", "[[1]]", "{1: {2: 3}}", "null", "-1", "x", "9" * 5000, ".nan"])
    changed = [
        text[:at],
        text[:at] + text[at + rng.randint(1, 4) :],
        text[:at] + rng.choice(STRAYS) + text[at:],
        text[:at] + rng.choice(STRAYS) + text[at + 1 :],
        "".join([*lines[:line], rng.choice(lines), *lines[line:]]),
        "".join(
            [*lines[:line], rng.choice(["", " ", "    "]), lines[line].lstrip(), *lines[line + 1 :]]
        ),
        "".join([*lines[:line], f"{lines[line].partition(':')[0]}: {value}\n", *lines[line + 1 :]]),
    ]
    return rng.choice([*map(str.encode, changed), data[:at] + rng.randbytes(2) + data[at:]])


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_saved_another_way_it_means_the_same(path, tmp_path):
    rng, copy = random.Random(path.name), tmp_path / "copy.yaml"
    values = yaml.safe_load(path.read_bytes())
    expected = without_overrides(resolve(values, [])[1])
    for _ in range(8):
        copy.write_bytes(saved_another_way(retyped(values, rng), rng))
        assert without_overrides(meaning(copy)) == expected, copy.read_bytes()


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_damaged_it_is_valid_or_refused_by_file_and_line(path, tmp_path):
    rng, copy = random.Random(path.name), tmp_path / "copy.yaml"
    text, refusals = path.read_text(encoding="utf-8"), 0
    for _ in range(40):
        copy.write_bytes(damaged(text, rng))
        try:
            meaning(copy)
        except InputError as error:
            assert re.match(r".*\.yaml(, line \d+| の\d+行目)", str(error)), copy.read_bytes()
            refusals += 1
    assert refusals > 10


def test_the_releases_file_means_what_it_did():
    path = ROOT / "tests/promises/6ebf5c7/config.yaml"
    as_released = resolve(yaml.safe_load(path.read_bytes()), [])[1]
    assert without_overrides(meaning(path)) == without_overrides(as_released)
