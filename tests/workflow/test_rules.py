"""What the rules declare, against what their scripts read and how long their commands get."""

import ast
import json
import shlex
import shutil
from pathlib import Path

import grimp
import pytest

import small_country as country
from planned import call_script, parser_and_main, planned_jobs
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings
from suikei.settings.section import Section
from suikei.steps import STEPS, read_together
from suikei.workflow import code, inputs, script
from support import ROOT, snakemake

SECTIONS = {
    field.annotation: name
    for name, field in Settings.model_fields.items()
    if isinstance(field.annotation, type) and issubclass(field.annotation, Section)
}
PAST_ERRORS = {"intervals": True, "ranges": {"method": "past_errors"}}
# What a script may ask for though its rule does not pass it.
HARMLESS = {
    # A backtest sets these itself at each origin.
    "backtest": {"base_year", "step", "end_year", "local"},
    "past_errors": {"base_year", "step", "end_year", "local"},
}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def asked(monkeypatch):
    """The settings that are read, and as `inputs.<role>` the inputs that are looked for."""
    names, validating = set(), []

    class WatchedInputs(dict):
        def __getitem__(self, role):
            names.add(f"inputs.{role}")
            return super().__getitem__(role)

        def __contains__(self, role):
            names.add(f"inputs.{role}")
            return super().__contains__(role)

        def get(self, role, default=None):
            names.add(f"inputs.{role}")
            return super().get(role, default)

    def attribute(section, name):
        kind = type(section)
        if not validating and name in kind.__pydantic_fields__:
            if kind in SECTIONS:
                names.add(f"{SECTIONS[kind]}.{name}")
            elif kind is Settings and name not in SECTIONS.values():
                names.add(name)
        return object.__getattribute__(section, name)

    def validate(values, original=Settings.model_validate):
        validating.append(values)
        try:
            return original(values)
        finally:
            validating.pop()

    monkeypatch.setattr(Section, "__getattribute__", attribute, raising=False)
    monkeypatch.setattr(Settings, "model_validate", validate)
    monkeypatch.setattr(inputs, "load", lambda args, load=inputs.load: WatchedInputs(load(args)))
    return names


def declared(rule, words):
    values = json.loads(words[words.index("--settings") + 1]) if "--settings" in words else {}
    inner = {f"{name}.{key}" for name in SECTIONS.values() for key in values.get(name, {})}
    return {*values, *inner, *(f"inputs.{role}" for role in STEPS[rule].under(None).tables.split())}


@pytest.mark.parametrize("case", ["every input", "fallbacks", "municipalities"])
def test_no_script_reads_a_setting_or_an_input_that_its_rule_does_not_pass(case, asked, tmp_path):
    """It would get the default, whatever the user had set, and nothing would say so."""
    tables, settings, targets = country.inputs(), {"end_year": 2025}, ["all"]
    if case == "every input":
        settings |= {
            "intervals": True,
            "backtest": {"origins": [2010]},
            "analysis": {"replacement_years": [1990]},
            "migration": {"model": "rogers"},
            "local": {"13": {"tfr": {2025: 1.5}}},
            "ranges": {"method": "past_errors"},
        }
        targets += ["results/medium/migration_change.csv", "results/medium/editable/fertility.xlsx"]
    elif case == "fallbacks":
        needed = "census history birth_rates death_rates register_flows"
        tables = {role: tables[role] for role in needed.split()}
        settings |= {"fertility": {"source": "cohort"}, "mortality": {"source": "lee_carter"}}
        settings |= {"ranges": {"trajectories": 100}}
        targets = ["results/medium/checks.json", "results/medium/intervals.parquet"]
    else:
        tables = tables | country.towns()
        settings |= {"intervals": True, "ranges": {"trajectories": 100}}
        settings |= {"step": 5, "outputs": ["tables", "backtest"], "backtest": {"origins": [2015]}}
        settings |= {"visions": ["01", "01303"], "vision": {"year": 2025}}
    settings["inputs"] = country.write_inputs(tmp_path / "data", tables)

    undeclared, seen = {}, set()
    for rule, _, words in planned_jobs(settings, targets):
        asked.clear()
        call_script(rule, *words)
        seen |= asked
        if names := asked - declared(rule, words) - HARMLESS.get(rule, set()):
            undeclared[rule] = names
    assert undeclared == {}
    assert {"end_year", "migration.model", "inputs.birth_rates"} <= seen


def test_commands_stay_short_and_plain_with_thirty_scenarios():
    scenarios = {
        f"R&D の案 {number}": {"international": {"scale": number / 20}} for number in range(29)
    }
    settings = {
        "results_dir": "r" * 60,
        "scenarios": scenarios,
        "intervals": True,
        "outputs": ["tables", "assumptions", "comparison", "report", "analysis", "backtest"],
        "publish": {"title": 'Births & "deaths"'},
    }
    jobs = planned_jobs(settings)
    assert sum(rule == "export" for rule, _, _ in jobs) == 30
    for _, command, _ in jobs:
        assert len(command) <= 2000
    titles = {words[words.index("--settings") + 1] for rule, _, words in jobs if rule == "export"}
    assert {json.loads(text)["publish"]["title"] for text in titles} == {'Births & "deaths"'}
    assert {f"--scenario={name}" for name in scenarios} <= {w for job in jobs for w in job.words}
    assert max(len(" ".join(words)) for _, _, words in jobs) > 8191  # the limit of cmd.exe


def test_a_dry_run_writes_no_results(tmp_path):
    assert "--arguments" in snakemake(tmp_path / "results", "--dry-run", "-p").stdout
    assert not (tmp_path / "results").exists()


def test_a_job_finds_its_arguments_when_planned_alone_as_on_a_cluster():
    settings = {"scenarios": {"short": {"end_year": 2030, "international": {"scale": 0.5}}}}
    whole_run = planned_jobs(settings | PAST_ERRORS)
    for rule in ("mortality", "past_errors"):
        _, command, words = [job for job in whole_run if job[0] == rule][-1]
        for word in shlex.split(command):
            if word.startswith("--arguments="):
                Path(word.partition("=")[2]).write_text("[]", encoding="utf-8")
        alone = planned_jobs(settings, [words[words.index("--output") + 1]])
        assert alone[-1] == (rule, command, words)


def test_nine_variants_share_their_builds():
    levels = ("medium", "high", "low")
    scenarios = {
        f"{births}_{deaths}": {"fertility": {"variant": births}, "mortality": {"variant": deaths}}
        for births in levels
        for deaths in levels
    }
    rules = [rule for rule, _, _ in planned_jobs({"scenarios": scenarios} | PAST_ERRORS)]
    builds = ["base", "fertility", "mortality", "international", "migration", "past_errors"]
    assert [rules.count(rule) for rule in builds] == [1, 3, 3, 1, 1, 1]


def test_inputs_are_read_together_only_if_the_same_shared_steps_depend_on_them():
    steps = {name: step.under(None) for name, step in STEPS.items() if step.shared}

    def dependants(role):
        found = {name for name, step in steps.items() if role in step.tables.split()}
        for _ in steps:
            found |= {name for name, step in steps.items() if found & set(step.builds.split())}
        return frozenset(found)

    sets = read_together(ROLES)
    assert ["census", "history"] in sets
    assert [roles for roles in sets if len(set(map(dependants, roles))) > 1] == []


def test_a_scenarios_own_input_is_read_alone(tmp_path):
    inputs = country.write_inputs(tmp_path / "data", country.inputs())
    own = shutil.copy(tmp_path / "data" / inputs["history"], tmp_path / "own.csv")
    scenarios = {"own": {"inputs": {"history": str(own)}}}
    jobs = planned_jobs({"inputs": inputs, "scenarios": scenarios, "outputs": ["tables"]})
    read = [" ".join(job.words) for job in jobs if job.rule == "ingest"]
    assert len(read) < len(inputs)
    assert sorted("census" in words for words in read if "history-" in words) == [False, True]


def test_a_script_has_a_flag_for_each_table_of_its_rule():
    jobs = planned_jobs({"outputs": ["tables", "backtest"]})
    flags = {job.rule: {word for word in job.words if word.startswith("--input-")} for job in jobs}
    flags = {rule: flags[rule] for rule in ("fertility", "backtest")}
    assert "--input-register-flows" in flags["fertility"] & flags["backtest"]
    for rule, passed in flags.items():
        offered = {word for word in parser_and_main(rule)[0].format_help().split() if "--" in word}
        assert passed <= offered and "--input-control" not in offered


def test_arguments_come_from_a_file_and_the_command_line_overrides_them():
    Path("words.json").write_text('["--output", "案 & 1.csv", "--counts", "moves"]', "utf-8")
    words = script.with_arguments_file(["--arguments", "words.json", "--counts", "transitions"])
    parser, _ = parser_and_main("fit_schedules")
    args = parser.parse_args([*words, "--moves", "@a", "--population", "b"])
    assert (args.output.name, args.counts, args.moves.name) == ("案 & 1.csv", "transitions", "@a")


@pytest.mark.parametrize("text", [None, "--output x", '{"output": "x"}', '["--parameters", 7]'])
def test_a_bad_file_of_arguments_is_named(text):
    if text:
        Path("words.json").write_text(text, encoding="utf-8")
    with pytest.raises(SystemExit, match=r"^ERROR: words\.json: "):
        script.with_arguments_file(["--arguments", "words.json"])


def test_the_checksum_of_a_script_covers_every_module_that_it_imports():
    graph = grimp.build_graph("suikei", cache_dir=None)
    for path in (ROOT / "scripts").glob("*.py"):
        imported = set()
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                imported |= {node.module, *(f"{node.module}.{name.name}" for name in node.names)}
        imported &= graph.modules
        imported = imported.union(*map(graph.find_upstream_modules, imported))
        watched = {
            ".".join(file.relative_to(ROOT / "scripts").with_suffix("").parts)
            for file in code.files_behind(path.stem)
        }
        assert imported <= {name.removesuffix(".__init__") for name in watched}, path.name
