"""Installed outside the checkout, and used as a Snakemake module."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

import small_country as country
from support import ROOT, snakemake, write_settings

PACKED = {"scripts/suikei": ""} | {
    folder: f"bundled/{folder}" for folder in ("rules", "profiles", "config", "resources")
}


def run(*command, cwd, status=0):
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, capture_output=True, encoding="utf-8", check=False
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The working tree as a repository of its own."""
    folder = tmp_path_factory.mktemp("source") / "suikei"
    shutil.copytree(
        ROOT,
        folder,
        ignore=shutil.ignore_patterns(".*", "results", "data", "downloads", "__pycache__"),
    )
    for command in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "test"],
    ):
        run("git", *command, cwd=folder)
    return folder


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_init_check_and_run(source, origin, tmp_path):
    # The new environment borrows this one's libraries, but not its link to the checkout.
    venv.create(tmp_path / "env", symlinks=os.name == "posix")
    paths = sysconfig.get_paths(
        "venv", vars={"base": tmp_path / "env", "platbase": tmp_path / "env"}
    )
    (tmp_path / paths["purelib"] / "borrowed.pth").write_text(
        sysconfig.get_path("purelib"), encoding="utf-8"
    )
    python, suikei = (tmp_path / paths["scripts"] / name for name in ("python", "suikei"))
    package = f"git+{source.as_uri()}"
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, cwd=source)
        (package,) = tmp_path.glob("*.whl")
    run(
        python,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--ignore-installed",
        package,
        cwd=tmp_path,
    )

    installed = tmp_path / paths["purelib"] / "suikei"
    for folder, inside in PACKED.items():
        for path in (source / folder).rglob("*.*"):
            assert (installed / inside / path.relative_to(source / folder)).exists()

    work = tmp_path / "県の推計 A"
    run(suikei, "init", work, cwd=tmp_path)
    assert "already there" in run(suikei, "init", work, cwd=tmp_path, status=1)
    if origin == "wheel":
        assert "sample" in run(suikei, "check", "--config", "end_year=2022", cwd=work)
        output = run(suikei, "run", "--config", "end_year=2025", "language=ja", cwd=work)
        assert len(output.splitlines()) < 40
        assert "総人口（2020年は1億2,615万人）" in output and "results/report.html" in output
        of_check, of_run = work.glob(".snakemake/log/*.suikei.log")
        for log in (of_check, of_run):
            assert str(ROOT) not in log.read_text(encoding="utf-8").replace(sys.prefix, "")
        plan = run(
            suikei,
            "run",
            "--profile",
            "profiles/slurm",
            "--dry-run",
            "--forcerun",
            "report",
            "--config",
            "end_year=2025",
            cwd=work,
        )
        assert str(installed / "bundled/profiles/slurm") in plan
        assert (work / "results/report.html").is_file()
        settings = work / "config.yaml"
        settings.write_text(
            settings.read_text(encoding="utf-8").replace("# extends:", "extends:"), encoding="utf-8"
        )
        assert "statInfId=000032142404" in run(suikei, "check", cwd=work, status=1)
    else:
        inputs = country.write_inputs(work / "data", country.inputs())
        settings = {"inputs": inputs, "step": 5, "end_year": 2025, "outputs": ["tables"]}
        write_settings(work / "config.yaml", settings)
        assert "census.csv: read as a tidy table" in run(suikei, "check", cwd=work)
        run(suikei, "run", "results/medium/tables.xlsx", "--cores", "1", cwd=work)
        assert [path.name for path in work.glob("results/**/*.xlsx")] == ["tables.xlsx"]


@pytest.mark.parametrize("prefix", ["", "projections"])
def test_the_snakefile_is_a_module(tmp_path, prefix):
    lines = [
        "module suikei:",
        f"    snakefile: {str(ROOT / 'Snakefile')!r}",
        "    config: config | {'step': 5, 'end_year': 2025}",
        *([f"    prefix: {prefix!r}"] if prefix else []),
        "use rule * from suikei as suikei_*\n",
    ]
    (tmp_path / "Snakefile").write_text("\n".join(lines), encoding="utf-8")
    target = Path(prefix, "results/medium/national.parquet")
    snakemake("results", target, root=tmp_path, cwd=tmp_path)
    assert (tmp_path / target).is_file()
    assert (tmp_path / "results").exists() == (not prefix)
