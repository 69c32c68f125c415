"""The planners' guide, word for word, on downloads that have lost their names."""

import os
import random
import re
import shlex
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from real_figures import gap, summed
from support import JAPAN, ROOT, needs_data

GUIDE = (ROOT / "docs/guide.ja.md").read_text(encoding="utf-8")
SUIKEI = [sys.executable, "-c", "import sys; from suikei.cli import main; sys.exit(main())"]


def download_everything(folder):
    files = sorted(path for path in (JAPAN / "published").rglob("*") if path.is_file())
    files.append(JAPAN / "tidy/census2025_prefectures.csv")
    folder.mkdir()
    for path, number in zip(files, random.Random(1).sample(range(10**9), len(files)), strict=True):
        shutil.copy(path, folder / f"{number}{path.suffix * (number % 2)}")


def follow_the_guide(folder):
    """Yields each command's output. Installing is left to tests/workflow/test_install.py."""
    environment = os.environ | {"PYTHONPATH": str(ROOT / "scripts")}
    del environment["SUIKEI_LANGUAGE"]
    for kind, text in re.findall(r"```(sh|yaml)\n(.*?)```", GUIDE, re.DOTALL):
        if kind == "yaml":
            (folder / text.splitlines()[0].removeprefix("# ")).write_text(text, encoding="utf-8")
            continue
        for program, *words in map(shlex.split, text.splitlines()):
            if program == "cd":
                folder /= words[0]
                continue
            assert program == "suikei"
            done = subprocess.run(
                [*SUIKEI, *words],
                cwd=folder,
                env=environment,
                capture_output=True,
                encoding="utf-8",
                check=False,
            )
            assert done.returncode == 0, done.stdout + done.stderr
            yield words[0], done.stdout + done.stderr


@needs_data
def test_the_guides_commands_publish_tables_and_a_vision(tmp_path, real):
    download_everything(tmp_path / "ダウンロード")
    for command, output in follow_the_guide(tmp_path):
        assert command != "run" or len(output.splitlines()) < 40
    work = tmp_path / "推計"
    for path in re.findall(r"`(results/\S+\.xlsx)`", GUIDE):
        assert (work / path).is_file()
    people = pd.read_parquet(work / "results/medium/population.parquet")
    assert people.query("year == 2025")["population"].sum() == pytest.approx(122_972_528)
    main = real("japan2025.yaml", "medium/population.parquet") / "medium/population.parquet"
    assert gap(*(summed(each, "year", "region")[2050] for each in (people, main))).max() < 3
    assert not (work / "results/medium/municipalities").exists()

    paths = pd.read_csv(work / "results/visions/05201.csv")
    assert 0.9 < paths["population"].iloc[0] / 307_672 < 1  # Akita city's census of 2020
    paths = paths.query("year == 2060").set_index("scenario")["population"]
    assert paths["goal_migrants"] == pytest.approx(200_000, abs=1)
    assert paths["市の目標"] > paths["baseline"] + 7_000


def test_every_picture_and_link_of_the_manual_is_there():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "config/README.md"]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
