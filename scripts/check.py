"""Check a scenario's results: accounts, sums and signs. Fail if any is wrong."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from suikei.runs import checks, results
from suikei.tables.cube import Cube
from suikei.tables.files import write_json
from suikei.workflow import script


def gaps(args: argparse.Namespace, population: Cube) -> Iterator[checks.Gap]:
    def alike(path: Path) -> Cube:
        cube = Cube.read(path)
        is_split = len(population.axes["nationality"]) > 1
        return cube if is_split else results.without_nationality(cube)

    components = Cube.read(args.components)
    yield from checks.of_accounts(population, components)
    prefectures = Cube.read(args.prefectures) if args.prefectures else population
    yield from checks.of_base(prefectures, alike(args.base))
    if args.control:
        yield from checks.of_nation(components, alike(args.control))
        if args.prefectures:
            yield from checks.of_prefectures(population, prefectures)


def main(args: argparse.Namespace) -> None:
    population = Cube.read(args.population)
    passed = checks.verdict(gaps(args, population), str(args.population))
    marks = {key: population.attrs[key] for key in ("sample", "notice") if key in population.attrs}
    write_json(marks | {"checks": passed}, args.output)
    script.log.info("Passed: %s.", ", ".join(check["name"] for check in passed))


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument("--population", type=Path, required=True)
    parser.add_argument("--components", type=Path, required=True)
    parser.add_argument("--base", type=Path, required=True, help="what base.py wrote")
    parser.add_argument("--control", type=Path, help="what the regions must add up to, if adjusted")
    parser.add_argument("--prefectures", type=Path, help="for municipalities: their prefectures")
    parser.add_argument("--output", type=Path, required=True, help="the checks passed, as .json")
    script.run(main, parser)
