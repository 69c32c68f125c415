"""Fit fertility and mortality up to 2005, and print their errors over 2006-2019.

Usage: holdout.py [DATA_DIR]
"""

import sys
from pathlib import Path

import numpy as np

TESTS = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(TESTS), str(TESTS.parent / "scripts")]

from suikei.assumptions.fertility import national as fertility
from suikei.assumptions.mortality.national import forecast
from suikei.assumptions.mortality.observed_years import observed_deaths
from suikei.methods import cohort_fertility, life_table
from suikei.settings.assumptions import Mortality
from suikei.sources.read import read_files
from support import JAPAN

PAST, FUTURE = list(range(1970, 2006)), list(range(2006, 2020))


def fertility_errors(published):
    table = read_files([published / "hfd/JPNasfrRR.txt"], "fertility_rate")
    past, actual = (fertility.schedules(table, {"year": years}) for years in (PAST, FUTURE))
    given = past[None], np.array(fertility.AGES), np.subtract(FUTURE, PAST[-1])
    forecasts = {"held": past[-1]}
    for curve in ("coale_mcneil", "hernes", "relational_gompertz"):
        forecasts[curve] = cohort_fertility.forecast(*given, curve)[0]
    print("Fertility: mean |TFR error|; TFR error in 2019; rates' absolute errors, % of births")
    for name, rates in forecasts.items():
        tfr = (rates - actual).sum(axis=1)
        by_age = 100 * np.abs(rates - actual).sum() / actual.sum()
        print(f"  {name:<26} {np.abs(tfr).mean():6.3f} {tfr[-1]:+7.3f} {by_age:6.1f}")


def life_expectancy(rates):
    return life_table.life_expectancy(life_table.death_probabilities(rates[..., None]))[..., 0]


def mortality_errors(published):
    table = read_files([published / f"jmd/{name}_1x1.txt" for name in ("Deaths", "Exposures")])
    deaths, exposure = observed_deaths(table, PAST)
    actual = np.divide(*observed_deaths(table, FUTURE))
    print("Mortality, men then women: mean |e0 error|; e0 error in 2019; MAPE of rates at 0-99")
    for name, chosen in {
        "held": Mortality(source="hold"),
        "lee_carter": Mortality(source="lee_carter"),
        "lee_carter, slowdown 0.03": Mortality(source="lee_carter", slowdown=0.03),
    }.items():
        figures = ""
        for sex, name_of_sex in enumerate(("male", "female")):
            rates = forecast(deaths[:, sex], exposure[:, sex], PAST, FUTURE, chosen, name_of_sex)
            e0 = life_expectancy(rates) - life_expectancy(actual[:, sex])
            by_age = 100 * np.abs(rates / actual[:, sex] - 1)[:, :100].mean()
            figures += f" {np.abs(e0).mean():6.2f} {e0[-1]:+6.2f} {by_age:5.1f}  "
        print(f"  {name:<26}{figures}")


if __name__ == "__main__":
    folder = (Path(sys.argv[1]) if sys.argv[1:] else JAPAN) / "published"
    fertility_errors(folder)
    mortality_errors(folder)
