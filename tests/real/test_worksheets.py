"""Real areas' worksheets, recalculated by LibreOffice, against suikei's own run of the case."""

import json
import shutil

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from suikei.settings.local import Local
from support import needs_data
from worksheets import population, recalculated, typed

pytestmark = [needs_data, pytest.mark.skipif(not shutil.which("soffice"), reason="no LibreOffice")]

TOLERANCES = {"13": 0.01, "37": 0.01, "37201": 0.005, "37364": 0.005}


def test_worksheets_give_the_visions_own_paths(real, tmp_path):
    config = [f"visions={json.dumps(['東京都', '香川県', '高松市', '直島町'], ensure_ascii=False)}"]
    folder = real("municipalities2025.yaml", "visions/13.csv", config=config) / "visions"
    cases = {
        "baseline": None,
        "fertility": Local(tfr={2040: 2.07}),
        "balanced": Local(tfr={2040: 2.07}, net_migration_zero_by=2040),
    }
    files = [
        typed(folder / f"{code}_worksheet.xlsx", tmp_path / f"{code}{name}.xlsx", local)
        for code in TOLERANCES
        for name, local in cases.items()
    ]
    books = recalculated(files, tmp_path)
    for code, tolerance in TOLERANCES.items():
        paths = pd.read_csv(folder / f"{code}.csv").query("year % 5 == 0")
        for name, local in cases.items():
            own = paths.query("scenario == @name").groupby("year")["population"].sum()
            assert_allclose(population(books[code + name]), own, tolerance * bool(local), atol=1)
