"""A run's own jobs, short of publishing, and what they had to say.

The inputs that they read and the assumptions that they build are kept for the run that follows.
The scenarios' results go to a scratch folder.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from suikei.cli import failure, summary, watching
from suikei.errors import InputError
from suikei.language import _, localised
from suikei.settings.roles import ROLES
from suikei.tables.files import read_json, read_metadata, write_json
from suikei.tables.geography import concerns, is_town
from suikei.workflow.plan import Plan

MISSING = "missing"  # in the scratch folder: the empty file that stands in for a missing input
_MOST_NAMES = 3


@dataclass
class Outcome:
    """Each fault, warning and fallback, with the scenarios that it concerns."""

    inputs: list[str] = field(default_factory=list)  # lines on how each was read
    faults: dict[str, list[str]] = field(default_factory=dict)
    warnings: dict[str, list[str]] = field(default_factory=dict)
    fallbacks: dict[str, list[str]] = field(default_factory=dict)
    is_whole: bool = True  # no job was left out because one before it failed


def tried(values: dict[str, Any], scratch: Path) -> Outcome:
    """Run the rule `trial` with these settings, as far as it can go."""
    plan, results, file = Plan(values), scratch / "results", scratch / "settings.json"
    write_json(values, file)
    options = ["trial", "--keep-going", "--configfile", str(file), *watching.USUAL_OPTIONS]
    status, watch, log = watching.snakemake(options, trial=results)
    if status == watching.INTERRUPTED:
        raise KeyboardInterrupt
    events, outcome = watch.events, Outcome()
    failed = events["failed_job"]
    if status and not failed:
        errors = [event["text"] for event in events["error"]]
        raise InputError(errors[0] if errors else failure.other_cause(watch, log))
    planned = [Path(event["paths"][0]) for event in events["files"]]
    outcome.is_whole = not failed

    def add(texts: dict[str, list[str]], text: str, path: Path) -> None:
        text = localised(text).replace(results.as_posix(), plan.settings.results_dir)
        if str(scratch / MISSING) not in text:
            texts.setdefault(text, []).append(_scenario_of(path, plan, results))

    for event in events["error"]:
        add(outcome.faults, event["text"], Path(event["output"]))
    faulty, lost = {Path(event["output"]) for event in events["error"]}, set()
    for job in failed:
        outputs = list(map(Path, job["outputs"]))
        lost.update(outputs)
        if not any(output.is_relative_to(path) for output in outputs for path in faulty):
            text = failure.unexpected_failure(job) + f" ({log})"
            add(outcome.faults, text, [*outputs, Path()][0])
            faulty.update(outputs)
    planned += [results / name / summary.HOUSEHOLDS for name in plan.scenarios]
    planned += summary.of_each_vision(watching.paths_in(watch, "files"))
    for path in dict.fromkeys(filter(Path.is_file, planned)):
        stored = _stored_notes(path)
        accepted = plan.scenarios[_scenario_of(path, plan, results)].accept
        for warning in stored.get("warnings", []):
            if warning["name"] not in accepted and _is_shown(warning.get("regions", []), plan):
                add(outcome.warnings, line_of(warning), path)
        for text in stored.get("fallbacks", []):
            add(outcome.fallbacks, text, path)
    for event in events["warning"]:
        if "warnings" not in _stored_notes(Path(event["output"])):
            add(outcome.warnings, event["text"], Path(event["output"]))
    for name in plan.scenarios:
        for text in _faults_of_published_years(plan, name, results):
            add(outcome.faults, text, results / name / "tables.xlsx")
    if not plan.is_sample:
        outcome.inputs = list(_inputs(plan, faulty, lost, scratch / MISSING))
    return outcome


def line_of(warning: dict[str, Any]) -> str:
    """The same whether a build stored it in both languages, or checks.json in one."""
    return f"{localised(warning['message'])} [{warning['name']}]"


def _is_shown(regions: list[str], plan: Plan) -> bool:
    """Without towns' tables, only the towns of visions are."""
    is_of_towns = bool(regions) and all(map(is_town, regions))
    settings = plan.settings
    return settings.is_municipal or not is_of_towns or concerns(regions, settings.areas_in_visions)


def _scenario_of(path: Path, plan: Plan, results: Path) -> str:
    """Whom a job worked for. One scenario's build may be made for another, up to its end."""
    if path.parent.parent == results and path.parent.name in plan.scenarios:
        return path.parent.name
    if path.is_relative_to(results) or "-" not in path.name:
        return "medium"
    case = plan.case({"digest": path.name.partition(".")[0]})
    names = (case.scenario, *plan.scenarios)
    return next(name for name in names if plan.scenarios[name].end_year == case.end_year)


def _stored_notes(path: Path) -> dict[str, Any]:
    if not path.is_file() or path.suffix not in (".json", ".parquet"):
        return {}
    return read_json(path) if path.suffix == ".json" else read_metadata(path)


def _faults_of_published_years(plan: Plan, name: str, results: Path) -> Iterator[str]:
    years, path = plan.scenarios[name].publish.years, results / name / "population.parquet"
    if years and path.is_file() and {"tables", "report"} & set(plan.settings.outputs):
        from suikei.publish.figures import published_years
        from suikei.tables.tidy import labels, read_table

        try:
            published_years(labels(read_table(path), "year"), years)
        except InputError as error:
            yield error.text


def _inputs(plan: Plan, faulty: set[Path], lost: set[Path], stand_in: Path) -> Iterator[str]:
    """A sound table is `lost` if it was read in one job with a faulty one."""
    tables: dict[str, tuple[str, list[Path]]] = {}
    unread = set()
    for name, files in plan.sources.items():
        tables |= {plan.ingested(role, plan.case_of(name)): (role, files[role]) for role in files}
    for path, (role, paths) in tables.items():
        if paths == [stand_in] or Path(path) in faulty:
            yield f"{'MISSING' if paths == [stand_in] else 'FAULTY':8} inputs.{role}"
        elif Path(path) in lost:
            yield f"{'ok':8} inputs.{role}"
        elif plan.reads(role) and Path(path).is_file():
            yield from _described(role, Path(path))
        else:
            unread.add(role)
    if unread:
        yield _("Not read, as no town is named: {inputs}", inputs=", ".join(sorted(unread)))
    given = {role for role, _paths in tables.values()}
    is_alone = plan.settings.is_of_districts_alone
    usable = [role for role in ROLES if ROLES[role].is_of_districts or not is_alone]
    if others := [role for role in usable if role not in given]:
        yield _("Not given: {inputs}", inputs=", ".join(others))


def _described(role: str, path: Path) -> Iterator[str]:
    from suikei.tables.tidy import read_table

    table = read_table(path)
    size = _("{count:,} rows", count=len(table))
    for key in {"year", "date"} & set(table) if len(table) else ():
        first, last = table[key].min(), table[key].max()
        if key == "year":
            size = _("{size}, {first} to {last}", size=size, first=first, last=last)
        else:
            size = _("{size}, dated {first} to {last}", size=size, first=first, last=last)
    yield f"{'ok':8} inputs.{role}: {size}"
    layouts = _stored_notes(path)["layouts"]
    for layout in dict.fromkeys(layouts.values()):
        names = [name for name in layouts if layouts[name] == layout]
        if len(names) > _MOST_NAMES:
            names = [_("{count} files", count=len(names))]
        yield from (" " * 11 + _("{name}: read as {layout}", name=n, layout=layout) for n in names)
