"""Finding the assumptions of a scenario that release 0.1.0 made.

Its record does not name them, and its folder holds those of other scenarios and earlier runs too.
But each file is named by a digest of its job's arguments, and the record has all of those. This
repeats that release's naming, so it must never change.
"""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

# Each step's inputs, the builds that it took from `medium`, and its settings.
_STEPS = {
    "base": (
        "census history margin_ages margin_nationality_ages margin_nationality_regions",
        "",
        "data_cutoff base_year step base",
    ),
    "mortality": (
        "mortality death_rates life_expectancy regional_life_tables history",
        "base",
        "data_cutoff end_year mortality",
    ),
    "international": (
        "foreign_inflow foreign_inflow_series foreign_inflow_ages japanese_migration "
        "naturalisation register_flows register_ages history",
        "base mortality",
        "data_cutoff end_year international",
    ),
    "fertility": (
        "fertility birth_rates foreign_fertility japanese_share register_flows history",
        "base mortality international",
        "data_cutoff end_year fertility",
    ),
    "migration": (
        "census history register_ages moves_by_age moves_between moves_target",
        "base mortality international",
        "data_cutoff migration.counts migration.probabilities migration.schedule_parameters "
        "migration.concentration migration.calibrate migration.period_weights "
        "migration.age_pattern_weights migration.shrinkage migration.recent_weight "
        "adjustment.markov_matrix",
    ),
}


def assumptions_of(record: dict[str, Any], medium: dict[str, Any]) -> dict[str, str]:
    """As a later record names them: by paths from the scenario's folder."""
    own, usual = (_Scenario(each["settings"], list(each["inputs"])) for each in (record, medium))
    paths = {step: own.built(step, usual, own.settings["end_year"]) for step in _STEPS}
    if own.settings["migration"]["model"] == "rogers":
        paths["between"] = paths["migration"].removesuffix(".parquet") + ".between.parquet"
    if control := own.ingested("control"):
        paths["control"] = control
    return {name: f"../{path}" for name, path in paths.items()}


@dataclass(frozen=True)
class _Scenario:
    settings: dict[str, Any]
    files: list[str]  # of all its inputs

    def built(self, step: str, medium: "_Scenario", end_year: int) -> str:
        roles, builds, names = (each.split() for each in _STEPS[step])
        words = []
        for role in roles:
            if table := self.ingested(role):
                words += ["--input-" + role.replace("_", "-"), table]
        for build in builds:
            words += [f"--{build}", medium.built(build, medium, end_year)]
        settings: dict[str, Any] = {**self.settings, "end_year": end_year}
        taken: dict[str, Any] = {}
        for section, _dot, inner in (name.partition(".") for name in names):
            value = settings[section]
            taken[section] = taken.get(section, {}) | {inner: value[inner]} if inner else value
        words += ["--settings", json.dumps(taken, sort_keys=True, separators=(",", ":"))]
        if step == "base" and not settings["inputs"]:
            words.append("--sample")
        label = settings[step].get("variant", step)
        return f"assumptions/{step}/{label}-{self._digest(words)}.parquet"

    def ingested(self, role: str) -> str | None:
        if sources := self.settings["inputs"]:
            files = [file for source in sources.get(role, []) for file in self._files_of(source)]
        else:
            files = [file for file in self.files if file.endswith(f"sample/{role}.csv")]
        return f"ingested/{role}-{self._digest([*files, '--as', role])}.parquet" if files else None

    def _files_of(self, source: dict[str, Any]) -> list[str]:
        """Under `data_dir`; else under a home folder or shipped with suikei; else downloaded."""
        if name := source["path"]:
            whole = PurePosixPath(Path(self.settings["data_dir"], name).as_posix())
            if str(whole) in self.files:
                return [str(whole)]
            alike = [file for file in sorted(self.files) if PurePosixPath(file).match(name)]
            in_place = [file for file in alike if PurePosixPath(file).match(str(whole))]
            if alike:
                return in_place or alike
        checksum = (source["sha256"] or "").lower()[:16]
        return [file for file in self.files if f"downloads/{checksum}-" in file]

    def _digest(self, words: list[str]) -> str:
        results = Path(self.settings["results_dir"]).expanduser().as_posix()
        text = "\0".join(words).replace(f"{results}/", "")
        return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:10]
