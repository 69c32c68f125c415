"""What every rule has in common, so that none has to spell it out.

A rule runs the script of its own name. Its first output is the script's `--output`, and any other
is the flag of that output's name. All arguments reach the script in a file, as a command line that
grew with the scenarios would be too long for Windows.
"""

import hashlib
import json
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from snakemake.io import AnnotatedString

from suikei.workflow import preload
from suikei.workflow.code import code_of, path_of
from suikei.workflow.plan import Declaration, Plan, Step

RUN_SCRIPT = "{params.command:q}"


def take_prefix(workflow: Any) -> Path:
    """The `prefix` of the module that this workflow is used as, which the plan then applies.

    Snakemake would apply it to rules' files, but not to the arguments that name them.
    """
    modifier = workflow.modifier.path_modifier
    prefix = Path(modifier.replace_prefix("file")).parent
    modifier.prefix = modifier.inner_modifier = None
    return prefix


def complete_rules(rules: Any, plan: Plan, python: str) -> None:
    """Tell the plan what each rule declares, and give the rule its script, log and command."""
    for name, proxy in rules._rules.items():
        if not proxy.output:
            continue
        lines = [
            line.callable if isinstance(line, AnnotatedString) else line
            for line in (*proxy.rule.input, *proxy.rule.params)
        ]
        outputs = {"": proxy.output[0], **dict(proxy.output.items())}
        plan.steps[name] = Step(
            [line for line in lines if isinstance(line, Declaration)],
            {key: str(pattern) for key, pattern in outputs.items()},
        )
        if proxy.rule.shellcmd:
            _complete(proxy.rule, name, plan, python)
    plan.name_shared_work()


def _complete(rule: Any, name: str, plan: Plan, python: str) -> None:
    wildcard_fields = re.findall(r"{\w+}", plan.steps[name].outputs[""])
    log = plan.path("logs", name, *wildcard_fields) + ".log"

    def watched(wildcards: Mapping[str, str]) -> list[str]:
        case = plan.case(wildcards)
        return [python, path_of(name), *plan.arguments(name, case), *plan.fingerprints(name, case)]

    # Snakemake does not watch a parameter that takes `output`, hence the one above.
    def command(wildcards: Mapping[str, str], output: Any) -> list[str]:
        words = [*plan.arguments(name, plan.case(wildcards)), *_output_arguments(output)]
        words += ["--log", log.format_map(dict(wildcards.items()))]
        text = json.dumps(words, indent=0) + "\n"
        digest = hashlib.sha256(text.encode()).hexdigest()[:16]
        path = plan.path("logs", "arguments", f"{name}-{digest}.json")
        if not rule.workflow.dryrun:
            _keep(text, Path(path))
        return [python, *preload.launcher(rule.workflow), path_of(name), "--arguments", path]

    rule.input_modifier = rule.input_modifier or rule.output_modifier
    rule.set_input(script=path_of(name))
    rule.set_params(code=code_of(name), watched=watched, command=command)
    if not rule.log:
        rule.log_modifier = rule.output_modifier
        rule.set_log(log)
    rule.conda_env = rule.conda_env or "envs/suikei.yaml"
    if "gate" in rule.resources and rule.resources["gate"].value == 1:
        rule.priority = rule.priority or 1


def _output_arguments(output: Any) -> list[str]:
    """Several outputs without names are the files of one folder."""
    named = list(output.items())
    first = Path(output[0]).parent.as_posix() if len(output) > 1 and not named else output[0]
    others = [word for name, path in named[1:] for word in (f"--{name}".replace("_", "-"), path)]
    return ["--output", first, *others]


def _keep(text: str, path: Path) -> None:
    """The file is named after its contents, so runs and cluster nodes may write it at once.

    A folder that cannot be written is no fault until a job has to run, which then says so.
    """
    with suppress(OSError):
        if not path.is_file() or path.read_bytes() != text.encode():
            path.parent.mkdir(parents=True, exist_ok=True)
            scratch = path.with_suffix(f".{os.urandom(4).hex()}")
            try:
                scratch.write_bytes(text.encode())
                scratch.replace(path)
            finally:
                scratch.unlink(missing_ok=True)
