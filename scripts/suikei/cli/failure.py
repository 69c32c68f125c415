"""What is said when a run has stopped."""

import re
from pathlib import Path
from typing import Any

from suikei.cli.summary import MOST_WARNINGS, at_most
from suikei.cli.watching import Watch, paths_in
from suikei.language import _
from suikei.settings.warnings import same_as_main
from suikei.tables.files import require_closed


def of_failure(watch: Watch, log: Path | None) -> list[str]:
    """The first error comes last, after the doubts about the settings, which may be its cause.
    `log` holds Snakemake's output, unless the screen does."""
    errors = list(dict.fromkeys(event["text"] for event in watch.events["error"]))
    doubts = [event["text"] for event in watch.events["warning"] if not event["output"]]
    doubts += [
        same_as_main(name) for plan in watch.events["plan"][:1] for name in plan["same_as_medium"]
    ]
    lines = [f"WARNING: {text}" for text in at_most(doubts, MOST_WARNINGS)]
    lines += [_("The full log is {log}.", log=log)] if log else []
    if len(errors) > 1:
        lines.append(_("Other errors in the log: {count}.", count=len(errors) - 1))
    return [*lines, f"ERROR: {errors[0] if errors else other_cause(watch, log)}"]


def unexpected_failure(job: dict[str, Any]) -> str:
    if not job["has_started"]:
        return _(
            "The step {rule} could not start. Run again. If it still cannot, the log has the "
            "cause: security software may be blocking Python, or files of suikei may be missing.",
            rule=job["rule"],
        )
    return _(
        "The step {rule} failed unexpectedly. The log has the cause; if it has none, memory may "
        "have run out.",
        rule=job["rule"],
    )


def other_cause(watch: Watch, log: Path | None) -> str:
    """Why a run stopped, where no script has said."""
    for job in watch.events["failed_job"]:
        return unexpected_failure(job)
    texts = [event["text"] for event in watch.events["snakemake_error"]]
    if log and not texts:
        texts = log.read_text(encoding="utf-8", errors="replace").strip().splitlines()[-1:]
    if any("[WinError 32]" in text for text in texts):  # opened while the run went on
        require_closed(sorted(paths_in(watch, "files")))
    if target := re.search(r"No rule to produce (.+?)(?: \(if you|$)", "\n".join(texts), re.M):
        return _(
            "{target} is no file that suikei makes. Put --configfile before a settings file, and "
            "--config before a setting. For an area, use `suikei vision`.",
            target=target[1],
        )
    cause = "\n".join(texts[0].strip().splitlines()[:10]) if texts else ""
    return _("Snakemake stopped. {cause}", cause=cause)
