"""Settings reach the workflow as they were typed, through `suikei run` and through Snakemake."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from snakemake.cli import parse_config
from snakemake.settings.types import ConfigSettings

from suikei.errors import InputError
from suikei.workflow.command_line import Given, of_snakemake, split
from suikei.workflow.scenarios import resolve
from support import ROOT, snakemake


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(name, text, encoding="utf-8"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding=encoding)
    return Path(name)


def through_snakemake(files=(), pairs=None, passed_on=dict, argv=()):
    read = ConfigSettings(config=parse_config(pairs), configfiles=files, config_args=pairs)
    workflow = SimpleNamespace(config_settings=read, configfiles=read.configfiles)
    return resolve(of_snakemake(passed_on(read.overwrite_config), workflow, argv), [])[0]


def test_what_snakemake_misreads_is_read_again():
    first = written("a.yaml", "local: {013: {}}\ninternational: {foreign_inflow: {2025: 1}}")
    pairs = [
        "international={foreign_inflow: {2030: 2}, rates_after: null}",
        "migration={schedule_parameters: 11}",
        "results_dir=2025",
    ]
    settings = through_snakemake([first], pairs)
    assert (list(settings.local), settings.international.foreign_inflow) == (["13"], {2030: 2})
    assert (settings.migration.schedule_parameters, settings.results_dir) == (11, "2025")


def test_a_module_gets_only_what_is_passed_on():
    file = written("a.yaml", "local: {013: {}}\nend_year: 2050\nsamples: [a]")
    settings = through_snakemake(
        [file], passed_on=lambda config: {"local": config["local"], "end_year": 2030}
    )
    assert (list(settings.local), settings.end_year) == (["13"], 2030)


def test_a_template_is_filled_in():
    file = written("a.yaml", "__use_yte__: true\nend_year: ?2000 + 50")
    assert through_snakemake([file]).end_year == 2050


def test_a_flag_that_snakemake_would_drop_is_refused():
    with pytest.raises(InputError, match="--config is given twice"):
        through_snakemake(argv=["--config", "step=5", "-C", "language=en"])


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        (["end_year"], "KEY=VALUE"),
        (["end_year＝2050"], "KEY=VALUE"),
        (["step=1", "step=5"], "twice"),
        (["fertility={variant:low}"], "plain space"),
        (["fertility={variant: low"], "--config fertility"),
    ],
)
def test_a_slip_in_a_pair(pairs, message):
    with pytest.raises(InputError, match=message):
        Given([], pairs).settings()


def test_dotted_names():
    pairs = ["fertility.variant=low", "fertility.sex_ratio=106", r"data_dir=C:\data #2"]
    settings = resolve(Given([], pairs).settings(), [])[0]
    assert (settings.fertility.variant, settings.fertility.sex_ratio) == ("low", 106)
    assert settings.data_dir == r"C:\data #2"


def test_targets_may_follow_settings_and_flags_may_repeat():
    written("a.yaml", "results_dir: out"), written("b.json", "{}"), written("out/checks.json", "{}")
    words = "-n --configfile a.yaml b.json out/checks.json all -C step=5 report --configfile=c.yml"
    written("c.yml", "")
    given, others = split([*words.split(), "--config", "language=en", "--cores", "1"])
    assert given == Given(
        [Path("a.yaml"), Path("b.json"), Path("c.yml")], ["step=5", "language=en"]
    )
    assert others == ["report", "out/checks.json", "all", "-n", "--cores", "1"]


def test_suikei_run_takes_what_snakemake_cannot_read():
    written("config.yaml", "# nothing yet\n")
    written("own.yaml", "scenarios:\n  ビジョン: {}\n", "cp932")
    target = "results/ビジョン/national.parquet"
    main = "import sys; from suikei.cli import main; sys.exit(main())"
    done = subprocess.run(
        [sys.executable, "-c", main, "run", "-n", "--configfile", "own.yaml", target],
        env=os.environ | {"PYTHONPATH": str(ROOT / "scripts")},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert done.returncode == 0 and target in done.stdout, done.stderr


def test_snakemake_names_a_doubled_key(tmp_path):
    written("a.yaml", "end_year: 2050\nend_year: 2060\n")
    done = snakemake(tmp_path / "results", "-n", "--configfile", "a.yaml", check=False)
    assert done.returncode and "ERROR: a.yaml, line 2" in done.stdout
    assert "Traceback" not in done.stdout


@pytest.mark.parametrize(
    ("typed", "title"),
    [('Plan "A"', 'Plan "A"'), ('"A" or "B"', '"A" or "B"'), ("'Plan A'", "Plan A")],
)
def test_quotes_stay_unless_one_pair_encloses_all(typed, title):
    assert Given([], [f"publish.title={typed}"]).settings()["publish"]["title"] == title
