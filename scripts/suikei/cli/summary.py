"""What `suikei run` says when it succeeds, in under 40 lines however large the run.

Only files that this run's targets stand on are read or offered, never what an earlier run left.
"""

import csv
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from suikei.cli.watching import Watch, paths_in
from suikei.language import _, current, localised
from suikei.publish.labels import Words
from suikei.publish.paper import width_of
from suikei.settings.schema import Settings
from suikei.settings.vision import OUR_PATHS
from suikei.tables.files import read_json, read_metadata
from suikei.workflow import out_of_date

HOUSEHOLDS = "households.parquet"
MOST_WARNINGS, _MOST_FALLBACKS, _MOST_SCENARIOS, _MOST_FILES = 9, 5, 8, 9
_MOST_STALE = 5
_MOST_IN_FULL = 3  # areas, with all their paths
_BRIEF = 96  # columns
_SENTENCE_END = re.compile(r"(?<=。)(?![）」])|(?<=\.) (?=[A-Z`])")
_TO_OPEN = ("report.html", "tables.xlsx", "visions", "municipalities", "comparison.xlsx")


def of_success(watch: Watch) -> list[str]:
    if not (watch.events["plan"] and watch.events["files"]):
        return [_("Finished.")]
    plan = watch.events["plan"][0]
    files = paths_in(watch, "files")
    folders = [Path(plan["results"], name) for name in plan["scenarios"]]
    town = Path(plan["results"], "districts")
    verdicts = {
        folder: read_json(folder / "checks.json")
        for folder in [*folders, town]
        if folder / "checks.json" in files and (folder / "checks.json").is_file()
    }
    for folder, verdict in verdicts.items():
        homes = [path for path in [folder / HOUSEHOLDS] if path in files and path.is_file()]
        others = [_as_verdict(read_metadata(path)) for path in homes]
        if folder.name == "medium":
            others += map(read_json, of_each_vision(files))
        verdicts[folder] = _joined([verdict, *others])
    fallbacks = _fallbacks(_joined(list(verdicts.values())))
    of_towns = plan.get("of_towns", [])
    populations = [each / plan["population"] for each in verdicts if each.name not in of_towns]
    warnings = _warnings(verdicts, watch.events["warning"])
    lines = [
        _("Finished.") if watch.events["progress"] else _("Everything is up to date."),
        *(f"WARNING: {line}" for line in at_most(warnings, MOST_WARNINGS, are_checks=True)),
        *_part(
            _("Where data was lacking:"),
            at_most(fallbacks, _MOST_FALLBACKS, are_checks=True),
        ),
        *_headline([path for path in populations if path.is_file()]),
        *_only_in_towns(of_towns),
        *(_town_figures(town / "projection.parquet") if town in verdicts else []),
        *_part(_("Files to open:"), at_most(_files_to_open(files, folders), _MOST_FILES)),
    ]
    if any(verdict.get("sample") for verdict in verdicts.values()):
        lines.insert(1, _("These are the sample's figures, and not for publication."))
    return lines


def of_each_vision(files: Iterable[Path]) -> list[Path]:
    """The files with their warnings and fallbacks."""
    own = (path for path in files if path.parent.name == "visions" and path.suffix == ".json")
    return sorted(filter(Path.is_file, own))


def _as_verdict(households: dict[str, Any]) -> dict[str, Any]:
    return households | {"on_households": households["fallbacks"]}


def _joined(verdicts: list[dict[str, Any]]) -> dict[str, Any]:
    """The first, with each entry of the others' lists once."""
    lists = {
        kind: list({str(e): e for verdict in verdicts for e in verdict.get(kind, [])}.values())
        for kind in ("warnings", "accepted_warnings", "fallbacks", "on_households")
    }
    return (verdicts[0] if verdicts else {}) | lists


def _fallbacks(verdict: dict[str, Any]) -> list[str]:
    """Why any households are lacking is said in full, as checks.json does not have it."""
    in_full = [*map(_one_line, verdict["on_households"])]
    others = [_brief(text) for text in verdict["fallbacks"] if _one_line(text) not in in_full]
    return list(dict.fromkeys(in_full + others))


def of_earlier_runs(watch: Watch) -> list[str]:
    """What they left that is out of date. Snakemake does not mark it if it had nothing to do."""
    if not (watch.events["asked"] and watch.events["files"]):
        return []
    plan, results = watch.events["plan"][0], Path(watch.events["plan"][0]["results"])
    asked, made = paths_in(watch, "asked"), paths_in(watch, "files")
    stale = out_of_date.mark(results, plan["scenarios"], asked, made)
    heading = _(
        "Out of date, from an earlier run; {note} lists them:",
        note=_from_here(results / out_of_date.NOTE),
    )
    return _part(heading, at_most([*map(_from_here, stale)], _MOST_STALE))


def of_visions(watch: Watch) -> list[str]:
    """For `suikei vision`: the warnings, figures and files of the areas that were asked for."""
    plan = watch.events["plan"][0]
    medium, folder = Path(plan["results"], "medium"), Path(plan["results"], "visions")
    verdict, areas = read_json(medium / "checks.json"), plan["asked"]
    records = {code: read_json(folder / f"{code}.json") for code in areas}
    own = _joined(list(records.values()))
    # What is logged of other areas is as good as accepted.
    batch = of_each_vision(paths_in(watch, "files"))
    every = _joined([verdict, *map(read_json, batch)])
    own["accepted_warnings"] = every["warnings"] + every["accepted_warnings"]
    warnings = _warnings({medium: own}, watch.events["warning"])
    lines = [_("Finished.") if watch.events["progress"] else _("Everything is up to date.")]
    if verdict.get("sample"):
        lines.append(_("These are the sample's figures, and not for publication."))
    lines += [f"WARNING: {line}" for line in at_most(warnings, MOST_WARNINGS)]
    if lacking := [areas[code] for code in areas if not records[code]["has_households"]]:
        names = ", ".join(at_most(lacking, _MOST_IN_FULL + 1))
        lines.append(_("There is no page of households for {areas}.", areas=names))
    if others := ", ".join(at_most(plan["of_other_areas"], _MOST_IN_FULL + 1)):
        line = _(
            "These scenarios have targets only for other areas, so they are not in the vision: "
            "{scenarios}. If one should be, check its area under `local`.",
            scenarios=others,
        )
        lines.append(line)
    fallbacks = _fallbacks(own)
    if rest := fallbacks[_MOST_FALLBACKS:]:
        fallbacks[_MOST_FALLBACKS:] = [
            _("and {count} more, in the vision's appendix", count=len(rest))
        ]
    lines += _part(_("Where data was lacking:"), fallbacks)
    is_brief = len(areas) > _MOST_IN_FULL
    for code, name in areas.items():
        lines += _vision_figures(folder / f"{code}.csv", name, plan["tfr"], is_brief)
    endings = (".xlsx", "_worksheet.xlsx", ".csv")
    paths = [folder / f"{code}{ending}" for code in areas for ending in endings]
    files = [_from_here(path) for path in paths if path.is_file()]
    return lines + _part(_("Files to open:"), at_most(files, _MOST_FILES))


def _vision_figures(path: Path, area: str, tfr: float, is_brief: bool) -> list[str]:
    """Each path's total in its last year, against the base year's; or the baseline's alone."""
    totals: dict[str, dict[int, float]] = {}
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            totals.setdefault(row["scenario"], {})[int(row["year"])] = float(row["population"])
    year, base = min(totals.get("baseline", {}).items(), default=(0, 0.0))
    if base < 1:
        return [_("{area} has no people to project.", area=area)]
    words, rows = _words(), {}
    for name, by_year in totals.items():
        key, (last, total) = f"vision_path_{name}", max(by_year.items())
        label = words(key, tfr=tfr) if name in OUR_PATHS else name.removeprefix("scenario:")
        rows[name] = label, _change(_("{count:,.0f} people", count=total), last, total / base)
    heading = _(
        "{area} ({people} in {year}):",
        area=area,
        people=_("{count:,.0f} people", count=base),
        year=year,
    )
    if is_brief:
        return [f"{heading} {rows['baseline'][0]} {rows['baseline'][1]}"]
    return _part(heading, list(_aligned(list(rows.values()))))


def _words() -> Words:
    return Words(Settings.model_validate({"language": current()}))


def _change(people: str, year: object, factor: float) -> str:
    change = 100 * (factor - 1)
    return _("{people} in {year} ({change:+.1f}%)", people=people, year=year, change=change)


def _aligned(rows: list[tuple[str, str]]) -> Iterator[str]:
    width = max((width_of(name) for name, _text in rows), default=0)
    return (f"{name}{' ' * int(width - width_of(name))}  {text}" for name, text in rows)


def _only_in_towns(scenarios: list[str]) -> list[str]:
    line = _(
        "With only towns' targets, and so shown only in towns' visions and tables: {scenarios}",
        scenarios=", ".join(at_most(scenarios, _MOST_IN_FULL)),
    )
    return [line] * bool(scenarios)


def _part(heading: str, entries: list[str]) -> list[str]:
    return [heading, *(f"  {entry}" for entry in entries)] if entries else []


def at_most(entries: list[str], most: int, are_checks: bool = False) -> list[str]:
    if len(entries) > most:
        count = len(entries) - most + 1
        rest = _("and {count} more", count=count)
        if are_checks:
            rest = _("and {count} more, in the report and checks.json", count=count)
        entries = [*entries[: most - 1], rest]
    return entries


def _one_line(text: str) -> str:
    return re.sub(r"\s*\n\s*", " ", localised(text))


def _brief(text: str) -> str:
    """All of a short one, and the first sentence of a longer."""
    line = _one_line(text)
    return line if width_of(line) <= _BRIEF else _SENTENCE_END.split(line)[0]


def _warnings(verdicts: dict[Path, Any], logged: list[dict[str, Any]]) -> list[str]:
    """One line for each sort, from the first scenario that has it."""
    lines: dict[str, str] = {}
    for folder, verdict in verdicts.items():
        for name in dict.fromkeys(warning["name"] for warning in verdict.get("warnings", [])):
            first, *others = (w["message"] for w in verdict["warnings"] if w["name"] == name)
            line = f"{_one_line(first)} [{name}]"
            if others:
                line = _("{warning} (and {count} like it)", warning=line, count=len(others))
            is_first_scenario = folder == next(iter(verdicts))
            lines.setdefault(name, line if is_first_scenario else f"{folder.name}: {line}")
    judged = [
        _one_line(warning["message"])
        for verdict in verdicts.values()
        for warning in verdict.get("warnings", []) + verdict.get("accepted_warnings", [])
    ]
    for event in logged:
        if not any(text in _one_line(event["text"]) for text in judged):
            named = re.search(r"\[(\w+)\]$", event["text"])
            lines.setdefault(named[1] if named else event["sort"], _one_line(event["text"]))
    return list(lines.values())


def _headline(populations: list[Path]) -> list[str]:
    """Each scenario's total in its last year, against the base year's."""
    import pyarrow.compute as pc
    from pyarrow.parquet import ParquetFile

    rows, heading = {}, ""
    for path in populations:
        with ParquetFile(path) as file:
            table = file.read(["year", "age", "population"])
        years, people = pc.min_max(table["year"]).as_py(), table["population"]
        is_first, is_last = (pc.equal(table["year"], years[end]) for end in ("min", "max"))
        is_old = pc.and_(is_last, pc.greater_equal(table["age"], 65))
        base, total, old = (
            pc.sum(people.filter(wanted), min_count=0).as_py()
            for wanted in (is_first, is_last, is_old)
        )
        heading = heading or _(
            "Total population of all prefectures ({people} in {year}):",
            people=_people(base),
            year=years["min"],
        )
        rows[path.parent.name] = _(
            "{people} in {year} ({change:+.1f}%), {share:.1f}% aged 65+",
            people=_people(total),
            year=years["max"],
            change=100 * (total / base - 1),
            share=100 * old / total,
        )
    names = [*map(_words().name, rows)]
    lines = [*_aligned(list(zip(names, rows.values(), strict=True)))]
    return _part(heading, at_most(lines, _MOST_SCENARIOS))


def _town_figures(path: Path) -> list[str]:
    """The town's people, children and elderly at the end, against its latest register."""
    import pyarrow.compute as pc
    from pyarrow.parquet import ParquetFile

    with ParquetFile(path) as file:
        table = file.read(["variant", "date", "age", "population"])
    sums = table.group_by(["variant", "date", "age"]).aggregate([("population", "sum")])
    base, last = (
        sums.filter(pc.equal(sums["variant"], variant)).sort_by("date").to_pylist()
        for variant in ("actual", "medium")
    )
    words, rows = _words(), []
    for name, ages in (("total", range(999)), ("0-14", range(15)), ("75+", range(75, 999))):
        before, after = (
            sum(r["population_sum"] for r in of if r["date"] == of[-1]["date"] and r["age"] in ages)
            for of in (base, last)
        )
        if before:
            text = _change(_people(after), last[-1]["date"][:4], after / before)
            rows.append((words(name), text))
    heading = _("The town, against its register of {date}:", date=base[-1]["date"])
    return _part(heading, list(_aligned(rows)))


def _people(count: float) -> str:
    if current() == "ja" and count >= 1e6:
        oku, man = divmod(round(count / 1e4), 10_000)
        return f"{oku}億" * bool(oku) + f"{man:,}万" * bool(man) + "人"
    return _("{count:,.0f} people", count=count)


def _files_to_open(files: Iterable[Path], folders: list[Path]) -> list[str]:
    """The first scenario's and the shared ones, and then the other scenarios' folders."""

    def rank(path: Path) -> tuple[int, Path]:
        name = "visions" if path.parent.name == "visions" else path.name
        return (*_TO_OPEN, name).index(name), path

    books = [p for p in files if (p.suffix == ".xlsx" or p.name in _TO_OPEN) and p.exists()]
    books = [path for path in books if path.is_relative_to(folders[0].parent)]
    having = [folder for folder in folders if any(path.parent == folder for path in books)]
    lines = [_from_here(path) for path in sorted(books, key=rank) if path.parent not in having[1:]]
    if having[1:]:
        others = _(
            "The other scenarios' are in their own folders, such as {folder}.",
            folder=_from_here(having[1]),
        )
        lines.insert(min(len(lines), _MOST_FILES - 2), others)
    return lines


def _from_here(path: Path) -> str:
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)
