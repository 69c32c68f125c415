"""The planners' guide, word for word, on downloads that have lost their names."""

import os
import random
import re
import shlex
import shutil
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

from real_figures import gap, summed
from support import DATA, JAPAN, ROOT, needs_data
from workbooks import by_year, sheets

GUIDE, ON_DISTRICTS = (ROOT / "docs/guide.ja.md").read_text(encoding="utf-8").split("\n## 7. ")
SUIKEI = [sys.executable, "-c", "import sys; from suikei.cli import main; sys.exit(main())"]


def download_everything(folder):
    files = sorted(path for path in (JAPAN / "published").rglob("*") if path.is_file())
    files.append(JAPAN / "tidy/census2025_prefectures.csv")
    folder.mkdir()
    for path, number in zip(files, random.Random(1).sample(range(10**9), len(files)), strict=True):
        shutil.copy(path, folder / f"{number}{path.suffix * (number % 2)}")


def follow_the_guide(folder, guide=GUIDE):
    """Yields each command's output. Installing is left to tests/workflow/test_install.py."""
    environment = os.environ | {"PYTHONPATH": str(ROOT / "scripts")}
    del environment["SUIKEI_LANGUAGE"]
    for kind, text in re.findall(r"```(sh|yaml)\n(.*?)```", guide, re.DOTALL):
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


@needs_data
def test_the_guide_leads_from_a_folder_of_registers_to_pupils_by_school(tmp_path):
    shutil.copytree(DATA / "registers/hamamatsu/hamakitaku", tmp_path / "台帳")
    work, schools = tmp_path / "町丁別", {}
    for command, output in follow_the_guide(tmp_path, ON_DISTRICTS):
        if command == "run" and not schools:
            assert len(output.splitlines()) < 40 and "results/districts/tables.xlsx" in output
            template = openpyxl.load_workbook(work / "区域.xlsx")
            for number, (district, school) in enumerate(template.active["A3:B999"]):
                if district.value:
                    school.value = schools[district.value] = f"第{number // 6 + 1}小"
            template.save(work / "区域.xlsx")
    assert all((work / name).is_file() for name in re.findall(r"`(\S+\.xlsx)`", ON_DISTRICTS))
    pages = sheets(work / "results/districts/tables.xlsx")
    assert "小学校別の児童数と学級数" in str(pages["表紙"])
    people = pd.read_csv(work / "results/districts/population.csv").query("6 <= age <= 11")
    by_school = people.groupby([people["district"].map(schools), "date"])["population"].sum()
    printed = by_year(pages, "小学校別")
    for school in set(schools.values()):
        for year in range(2024, 2030):
            expected = 0.98 * by_school[school, f"{year}-04-01"]
            assert printed[school, "小学校児童数"][year] == pytest.approx(expected, abs=1.5)
