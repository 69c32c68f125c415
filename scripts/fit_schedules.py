"""Fit a Rogers-Castro curve to each region's out-migration by nationality and sex.

Writes the parameters, the measure E, the curve's indicators, its classes and the nearest standard
family. The population must be of the moves' own year; for a census's five-year transitions, of the
year at their end.
"""

import argparse
from pathlib import Path

import numpy as np

from suikei.arrays import ratio
from suikei.assumptions.censuses import prefectures_in, pro_rata
from suikei.assumptions.internal.published_moves import margins_by_age
from suikei.errors import InputError
from suikei.language import _, listed, term
from suikei.methods.age_groups import regroup
from suikei.methods.rogers_castro_families import classes, nearest_family
from suikei.methods.rogers_castro_fit import fit_schedules, rates_from_transitions
from suikei.tables.tidy import SEXES, TOTAL, labels, to_table, write_table
from suikei.workflow import inputs, script


def main(args: argparse.Namespace) -> None:
    moves, census = inputs.read("moves_by_age", args.moves), inputs.read("census", args.population)
    year, regions = labels(moves, "year")[-1], prefectures_in(moves)
    nationalities = labels(moves, "nationality") if "nationality" in moves else [TOTAL]
    margins = margins_by_age(moves, year, nationalities, regions)
    found = [each for name in nationalities if (each := pro_rata(census, year, name, regions))]
    if margins is None or len(found) < len(nationalities):
        raise InputError(
            _(
                "{moves} needs migrants in and out, and {population} the population of {year} for "
                "{nationalities}. A projection's population.parquet will do.",
                moves=args.moves,
                population=args.population,
                year=year,
                nationalities=listed(map(term, nationalities)),
            )
        )
    ages = sorted(set(margins[0]) & set(found[0][0]))
    leaving, arriving = (regroup(each, margins[0], ages).swapaxes(2, 3) for each in margins[1:])
    people = regroup(np.array([counts for __, counts in found]), found[0][0], ages).swapaxes(2, 3)
    if args.counts == "moves":
        x, rates = np.array(ages) + ages[1] / 2, ratio(leaving, people)
    else:
        x, rates = (
            np.array(ages, float),
            rates_from_transitions(leaving, people - arriving + leaving, people),
        )
    fits = fit_schedules(x, rates.reshape(-1, len(ages)), args.parameters)
    sexes = np.indices(rates.shape[:3])[1].ravel()
    traits = classes(fits.parameters) | {"family": nearest_family(fits.parameters, sexes)}
    has_shape = fits.converged & rates.any(axis=-1).ravel()
    measures = fits.table() | {name: np.where(has_shape, traits[name], "") for name in traits}
    columns = {name: values.reshape(rates.shape[:3]) for name, values in measures.items()}
    write_table(
        to_table({"nationality": nationalities, "sex": SEXES, "region": regions}, **columns),
        args.output,
    )
    script.log.info(
        _(
            "{converged} of {count} converged; median E {median:.1f}%.",
            converged=fits.converged.sum(),
            count=len(fits.error),
            median=np.median(fits.error),
        )
    )


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument("--moves", type=Path, required=True, help=_("migrants in and out, by age"))
    parser.add_argument("--population", type=Path, required=True, help=_("by region, sex and age"))
    parser.add_argument("--counts", choices=["moves", "transitions"], default="moves")
    parser.add_argument("--parameters", type=int, choices=[7, 11, 13], default=7)
    parser.add_argument("--output", type=Path, required=True, help=_("a .csv or .parquet file"))
    script.run(main, parser)
