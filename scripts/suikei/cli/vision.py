"""`suikei vision`: write some areas' visions, and nothing that they can do without.

It is a run of the rule `visions` on the folder's own settings, so all that it builds serves a later
`suikei run` too. `workflow/plan.py` narrows the settings to the areas.
"""

import json
from pathlib import Path

from suikei import language
from suikei.cli import run, summary, watching
from suikei.cli.folder import SETTINGS_FILE, own_settings
from suikei.errors import InputError
from suikei.workflow import command_line
from suikei.workflow.plan import AREAS_VARIABLE


def vision(areas: list[str], files: list[Path], pairs: list[str], cores: str) -> int:
    given = command_line.Given(own_settings() + files, pairs)
    if not given.layers():
        raise InputError(
            "There is no {path} here. Go to a working folder, or make one with `suikei init DIR"
            " --data FOLDER`.",
            path=SETTINGS_FILE,
        )
    language.use(given.settings().get("language"))
    options = ["visions", "--configfile", str(given.noted()), *watching.USUAL_OPTIONS]
    status, watch, log = watching.snakemake(
        [*options, "--cores", cores], variables={AREAS_VARIABLE: json.dumps(areas)}
    )
    return run.ended(status, watch, log, summary.of_visions, given)
