import numpy as np
import pandas as pd

from suikei.publish.figures import FLOWS, Figures
from suikei.runs.indicators import rows_of
from suikei.tables.cube import Cube
from suikei.tables.tidy import write_table
from support import run_script
from workbooks import sheets


def test_foreign_residents_are_rounded_as_in_the_scenarios_tables(tmp_path):
    """Alone, 10.6 foreigners would be 11. But with 100.7 Japanese they are 111 people."""
    axes = {
        "nationality": ["japanese", "foreign"],
        "sex": ["male", "female"],
        "age": list(range(0, 90, 5)),
        "region": ["05"],
    }
    people = np.zeros((2, 2, 2, 18, 1))
    people[:, :, 0, 4, 0] = 100.7, 10.6
    population, folder = (
        Cube({"year": [2025, 2030], **axes}, {"population": people}),
        tmp_path / "medium",
    )
    population.write(folder / "population.parquet")
    keys = {"year": [2030], "sex": axes["sex"], "region": ["00"]}
    indicators = pd.concat(
        [rows_of(name, np.ones(1), **keys) for name in ("tfr_vital", "life_expectancy")]
    )
    method = dict.fromkeys(["fertility_variant", "mortality_variant"], "medium")
    indicators.attrs = {"method": method | {"migration_model": "pool"}}
    write_table(indicators, folder / "indicators.parquet")
    files = [f"--{name}={folder / name}.parquet" for name in ("population", "indicators")]
    run_script("compare", *files, "--output", tmp_path / "comparison.xlsx")

    row = next(row for row in sheets(tmp_path / "comparison.xlsx")["表1_比較"] if row[0] == "中位")
    flows = Cube({"year": [2030], **axes}, dict.fromkeys(FLOWS, 0 * people[1:]))
    assert row[4] == 111
    assert row[7] == Figures.of(population, flows, None).counts[-1, 1].sum() == 10
