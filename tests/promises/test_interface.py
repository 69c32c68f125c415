"""Each release's flags, settings, targets, commands and named outputs keep working."""

import json
import re
import sys
from contextlib import suppress
from pathlib import Path

import pytest
import yaml

from planned import loaded, parser_and_main, planned_jobs
from suikei import cli
from suikei.settings import parse
from suikei.settings.local import Local
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings
from suikei.workflow.scenarios import resolve
from support import ROOT

RELEASES = {
    path.parent.name: yaml.safe_load(path.read_bytes())
    for path in sorted(ROOT.glob("tests/promises/*/interface.yaml"))
}


def each_of(kind):
    return [(release, name) for release, offered in RELEASES.items() for name in offered[kind]]


@pytest.fixture(params=RELEASES)
def offered(request):
    return RELEASES[request.param]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def municipal(tmp_path):
    """Settings under which every rule exists. Planning reads no input."""
    (tmp_path / "empty.csv").touch()
    absent = {"url": "http://127.0.0.1/history.csv", "sha256": "0" * 64}
    inputs = {"census": "empty.csv", "municipal_census": "empty.csv"}
    settings = {"data_dir": ".", "step": 5, "inputs": inputs}
    more = {"download": True, "visions": ["05"], "inputs": inputs | {"history": absent}}
    return settings, settings | more


@pytest.mark.parametrize(("release", "name"), each_of("scripts"))
def test_a_script_keeps_its_flags_and_needs_no_new_one(release, name):
    then, (parser, _) = RELEASES[release]["scripts"][name], parser_and_main(name)
    now = {flag: each for each in parser._actions for flag in each.option_strings or [each.dest]}
    assert {*then["required"], *then["optional"]} <= set(now)
    assert {flag for flag, action in now.items() if action.required} <= set(then["required"])
    for flag, choices in then.get("choices", {}).items():
        assert set(choices) <= set(now[flag].choices)


def test_every_setting_and_input_exists(offered):
    for name in offered["settings"]:
        section = Settings
        for part in name.split("."):
            assert part in section.model_fields, name
            section = section.model_fields[part].annotation
    assert set(offered["local_settings"]) <= set(Local.model_fields)
    assert set(offered["inputs"]) <= set(ROLES)


@pytest.mark.parametrize("name", sorted({name for _, name in each_of("config_files")}))
def test_a_config_file_exists_and_is_valid(name):
    _, scenarios = resolve(parse.read_layers(ROOT / "config" / name), [])
    assert "medium" in scenarios


def test_the_make_targets_exist(offered):
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text("utf-8"), re.MULTILINE)
    assert set(offered["make_targets"]) <= set(targets)


def test_the_commands_exist(offered, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["suikei", "--help"])
    with pytest.raises(SystemExit):
        cli.main()
    now = re.search(r"{(.*?)}", capsys.readouterr().out)[1].split(",")
    assert set(offered["commands"]) <= set(now)


@pytest.mark.parametrize("command", RELEASES["d0c1c27"]["command_flags"])
def test_a_command_keeps_its_flags(command, monkeypatch, capfd):
    monkeypatch.setattr(sys, "argv", ["suikei", command, "--help"])
    with suppress(SystemExit):
        cli.main()
    now = set(re.findall(r"(?<![\w-])--?[\w-]+", capfd.readouterr().out))
    for offered in RELEASES.values():
        assert set(offered.get("command_flags", {}).get(command, [])) <= now


def test_the_rules_keep_their_names_and_those_of_their_outputs(offered, municipal):
    Path("Snakefile").write_text(
        f"include: {str(ROOT / 'Snakefile')!r}\n"
        "names = {rule.name: list(rule.output.keys()) for rule in workflow.rules}\n"
        "Path('rules.json').write_text(json.dumps(names))\n"
    )
    with loaded(municipal[1], snakefile=Path("Snakefile")) as workflow:
        workflow.list_rules()
    now = json.loads(Path("rules.json").read_text())
    for name, outputs in offered["rules"].items():
        assert set(outputs) <= set(now[name]), name


def test_every_named_file_can_be_a_target(offered, municipal):
    more = {"intervals": True, "visions": ["05"], "scenarios": {"秋田": {"end_year": 2050}}}
    for settings, names in (
        (more, offered["file_targets"]),
        (municipal[0], offered["municipal_file_targets"]),
    ):
        targets = {f"results/{name}" for name in names}
        assert targets <= {word for job in planned_jobs(settings, targets) for word in job[2]}
