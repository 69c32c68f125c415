"""Write one workbook of municipalities for each prefecture. They add up to its published
figures."""

import argparse
from pathlib import Path

from suikei.language import _
from suikei.publish import main_book
from suikei.publish.figures import FLOWS, Figures, published_years
from suikei.publish.labels import Words
from suikei.settings.parse import from_argument
from suikei.tables.cube import Cube
from suikei.tables.tidy import read_table
from suikei.workflow import script


def main(args: argparse.Namespace) -> None:
    settings, indicators, census = (
        from_argument(args.settings),
        read_table(args.indicators),
        read_table(args.names),
    )
    names = dict(zip(census["region"], census["name"], strict=True)) if "name" in census else {}
    words, years = (
        Words(settings, {code: name for code, name in names.items() if name}),
        settings.publish.years,
    )
    population, components = Cube.read(args.population), Cube.read(args.components, FLOWS)
    years = published_years(population.axes["year"], years)
    prefectures = Figures.of(
        Cube.read(args.prefectures), Cube.read(args.prefecture_components, FLOWS), years
    )
    is_adjusted = indicators.attrs["method"]["adjustment"] != "none"
    for code in prefectures.regions:
        towns = [town for town in population.axes["region"] if town.startswith(code)]
        figures = Figures.of(
            population.select(region=towns),
            components.select(region=towns),
            years,
            prefectures if is_adjusted else None,
        )
        path = args.output / f"{code}_{words.region(code)}.xlsx"
        main_book.write(path, figures, indicators, None, args.scenario, words, settings.publish)


if __name__ == "__main__":
    parser = script.parser(__doc__)
    for name in ("population", "components"):
        parser.add_argument(
            f"--{name}",
            type=Path,
            required=True,
            help=_("what {step}.py wrote", step="municipalities"),
        )
    for name in ("prefectures", "prefecture-components", "indicators"):
        parser.add_argument(
            f"--{name}", type=Path, required=True, help=_("what {step}.py wrote", step="adjust")
        )
    parser.add_argument(
        "--names", type=Path, required=True, help=_("the ingested municipal census")
    )
    parser.add_argument("--scenario", default="medium", help=_("the name for the covers"))
    parser.add_argument("--settings", help=_("JSON, or a YAML file"))
    parser.add_argument("--output", type=Path, required=True, help=_("a folder"))
    script.run(main, parser)
