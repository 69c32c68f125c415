"""Probabilities of dying by calendar year, sex, single age and region."""

import numpy as np

from suikei.arrays import Array, shares
from suikei.assumptions.mortality import national, prefectures
from suikei.assumptions.population import SINGLE_AGES, Population
from suikei.methods import life_table
from suikei.methods.axes import AGE, NATIONALITY, nation
from suikei.settings.schema import Settings
from suikei.sources.cutoff import without_later_paths
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION
from suikei.tables.metadata import MortalityMetadata
from suikei.tables.tidy import SEXES, Inputs


def build_mortality(inputs: Inputs, settings: Settings, base: Population) -> Cube:
    settings = without_later_paths(settings)
    mortality, years = settings.mortality, base.calendar_years(settings.end_year)
    source = national.choose_source(inputs, mortality)
    qx, last_observed = national.future_tables(source, inputs, settings, base, years)
    regional = np.repeat(qx, len(base.regions), axis=-1)
    if mortality.gap_measure != "none":
        e0 = prefectures.choose_life_expectancy(inputs, settings, base, qx[0])
        regional_tables = prefectures.choose_regional_tables(inputs, base, qx[0])
        regional = _regional(
            qx, e0, regional_tables, base, np.array(mortality.gap_kept(years, base.year))
        )
    return Cube(
        {"year": years, "sex": SEXES, "age": SINGLE_AGES, "region": [NATION, *base.regions]},
        {"qx": np.concatenate([qx, regional], axis=-1)},
        MortalityMetadata(source, mortality.variant, last_observed).stored(),
    )


def _regional(
    qx: Array, e0: Array, regional_tables: dict[int, Array], base: Population, kept: Array
) -> Array:
    """National tables moved by each region's gap, of which the share `kept` is left each year."""
    gap = e0 - nation(e0 * shares(base.counts.sum(axis=(NATIONALITY, AGE))))
    kept = kept[:, None, None]
    regional = life_table.brass_shift(qx, life_table.life_expectancy(qx) + gap * kept)
    for r, excess in regional_tables.items():
        mx = life_table.death_rates(qx) * excess ** kept[..., None]
        regional[..., r : r + 1] = life_table.death_probabilities(mx)
    return regional
