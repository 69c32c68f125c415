"""The few of Snakemake's options that `suikei run` has to know. Asking Snakemake's own parser would
add a second to every run."""

import re
from itertools import takewhile
from pathlib import Path

from suikei.settings.parse import workflow_folder

# With these nothing is projected, or a person answers: what Snakemake prints is the point.
FOR_OUTPUT = (
    "--archive --cleanup-metadata --cleanup-shadow --cm --conda-cleanup-envs "
    "--conda-create-envs-only --container-cleanup-images --containerize --d3dag --dag --debug "
    "--delete-all-output --delete-temp-output --detailed-summary --dry-run --dryrun --filegraph "
    "--generate-unit-tests --help --lint --list --list-changes --list-conda-envs "
    "--list-input-changes --list-params-changes --list-rules --list-target-rules --list-untracked "
    "--lc --li --lp --lt --lu --print-compilation --report --reporter --rulegraph --summary "
    "--touch --unlock --version"
)
_LETTERS_FOR_OUTPUT = "DShlntv"
_LETTERS_WITHOUT_VALUE = _LETTERS_FOR_OUTPUT + "Ffkp"
_VERBOSE = "--verbose"


def ask_for_output(options: list[str]) -> bool:
    return _has(options, FOR_OUTPUT, _LETTERS_FOR_OUTPUT)


def are_verbose(options: list[str]) -> bool:
    return _has(options, f"{_VERBOSE} --printshellcmds --debug-dag --show-failed-logs", "p")


def for_snakemake(options: list[str]) -> list[str]:
    """To Snakemake `--verbose` means debugging. A profile that is not here may be a shipped one."""
    words = [word for word in options if word != _VERBOSE]
    for i, word in enumerate(words):
        if word.startswith("--profile="):
            words[i] = f"--profile={_profile(word.partition('=')[2])}"
        elif i and words[i - 1] == "--profile":
            words[i] = _profile(word)
    return words


def _profile(name: str) -> str:
    shipped = workflow_folder() / name
    return str(shipped) if shipped.exists() and not Path(name).exists() else name


def _has(options: list[str], names: str, letters: str) -> bool:
    """A name may be cut short, and letters may be run together."""
    for word in takewhile(lambda word: word != "--", options):
        if word.startswith("--"):
            if any(name.startswith(word.partition("=")[0]) for name in names.split()):
                return True
        elif re.match(f"-[{_LETTERS_WITHOUT_VALUE}]*[{letters}]", word):
            return True
    return False
