import pandas as pd
import pytest

import small_country as country
from planned import call_script
from suikei.tables.tidy import write_table


def test_the_scripts_that_estimate_flows_and_fit_schedules(tmp_path):
    for role in ("moves_between", "moves_by_age", "census"):
        write_table(country.inputs()[role], tmp_path / f"{role}.csv")
    od, by_age, census, output = (
        str(tmp_path / f"{name}.csv") for name in ("moves_between", "moves_by_age", "census", "out")
    )
    call_script("estimate_flows", "--od", od, "--by-age", by_age, "--output", output)
    found = (
        pd.read_csv(output)
        .query("origin == 1 and destination == 13 and age == 20")["migrants"]
        .sum()
    )
    assert found == pytest.approx(
        country.truth()[2020]["moves"][:, :, 20:25, 1, 0].sum(), rel=0.001
    )
    call_script("fit_schedules", "--moves", by_age, "--population", census, "--output", output)
    fits = pd.read_csv(output).query("nationality == 'japanese'")
    assert fits["mu2"].between(19, 21.5).all()
    assert set(fits["retirement"]) == {"no_peak"}
    assert set(fits["peaking"]) == {"normal"}
    assert set(fits["dominance"]) == {"labour_dominant"}  # the country's δ12 is 1/6
    assert set(fits.query("sex == 'male'")["family"]) == {"low_dependency"}  # whose δ12 is 0.16
