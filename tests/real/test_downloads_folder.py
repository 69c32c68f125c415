"""From the published files under random names to tables and a town's vision."""

import os
import random
import shutil
import subprocess
import sys

import pandas as pd

from support import JAPAN, ROOT, needs_data

pytestmark = needs_data


def suikei(*words, cwd):
    command = [sys.executable, "-c", "import sys, suikei.cli; sys.exit(suikei.cli.main())", *words]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "scripts")}
    done = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8", check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr


def by_region(results, year):
    people = pd.read_parquet(results / "medium/population.parquet")
    return people[people["year"] == year].groupby("region", observed=True)["population"].sum()


def test_published_files_give_nearly_the_main_projection(tmp_path, real):
    files = sorted(path for path in (JAPAN / "published").rglob("*") if path.is_file())
    files.append(JAPAN / "tidy/census2025_prefectures.csv")
    (tmp_path / "downloads").mkdir()
    for path, number in zip(files, random.Random(0).sample(range(10**9), len(files)), strict=True):
        shutil.copyfile(path, tmp_path / "downloads" / str(number))
    suikei("init", "work", "--data", "downloads", cwd=tmp_path)
    settings, results = tmp_path / "work/config.yaml", tmp_path / "work/results"
    settings.write_text(settings.read_text("utf-8").replace("# visions:", "visions:"), "utf-8")
    targets = ["results/medium/tables.xlsx", "results/visions/05201.xlsx"]
    suikei("run", *targets, cwd=settings.parent)

    assert round(by_region(results, 2025).sum()) == 122_972_528  # the census's total
    main = by_region(real("japan2025.yaml", "medium/population.parquet"), 2050)
    assert (by_region(results, 2050) / main - 1).abs().max() < 0.03
    assert not (results / "medium/municipalities").exists()
    akita = pd.read_csv(results / "visions/05201.csv").query("scenario == 'baseline'")
    assert 0.9 < akita["population"].iloc[0] / 307_672 < 1  # its census of 2020
