"""Which file each job reads and writes, and which slice of the settings it gets.

Work that scenarios share is named by a digest of its own inputs and settings. So equal work is done
once, and adding a scenario changes no other scenario's jobs.
"""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from suikei.settings.schema import Source
from suikei.workflow import sources
from suikei.workflow.scenarios import resolve
from suikei.workflow.steps import (
    MUNICIPAL_ROLES,
    OBSERVED,
    PAST_ROLES,
    PAST_SETTINGS,
    RUN_SETTINGS,
    STEPS,
)


@dataclass
class Job:
    """A script's files by flag, and its other arguments."""

    files: dict[str, list[str]] = field(default_factory=dict)
    options: list[str] = field(default_factory=list)
    fingerprints: list[int] = field(default_factory=list)

    def inputs(self) -> list[str]:
        return [path for paths in self.files.values() for path in paths]

    def arguments(self) -> list[str]:
        flagged = [[flag, *paths] if flag else paths for flag, paths in self.files.items() if paths]
        return [word for words in flagged for word in words] + self.options


class Plan:
    def __init__(self, config: Mapping[str, Any], folders: list[Path]) -> None:
        self.settings, self.scenarios = resolve(config, folders)
        self.results = Path(self.settings.results_dir).expanduser()
        self.is_sample = not self.settings.inputs
        self.is_municipal = "municipal_census" in self.settings.inputs
        self.downloads: dict[Path, Source] = {}
        self.shared: dict[tuple[str, str], Job] = {}
        self._values = {name: each.model_dump(mode="json") for name, each in self.scenarios.items()}
        self._files: dict[str, dict[str, list[Path]]] = {}
        self._paths: dict[tuple[str, ...], str] = {}
        for name, each in self.scenarios.items():
            same = next((n for n in self._files if self.scenarios[n].inputs == each.inputs), None)
            if same:
                self._files[name] = self._files[same]
            else:
                self._files[name], downloads = sources.find(each, self.results / "sample")
                self.downloads |= downloads
            # Naming every shared job now lets any of them be asked for as a target.
            self.assumptions(name)

    def path(self, *parts: str) -> str:
        return self.results.joinpath(*parts).as_posix()

    def raw_files(self, scenario: str) -> list[str]:
        return [path.as_posix() for paths in self._files[scenario].values() for path in paths]

    def slice(self, scenario: str, keys: str, **changes: Any) -> list[str]:
        """`--settings` with just these keys, some of them dotted."""
        values: dict[str, Any] = {}
        for key in keys.split():
            section, _, inner = key.partition(".")
            value = self._values[scenario][section]
            values[section] = values.get(section, {}) | {inner: value[inner]} if inner else value
        for section, change in changes.items():
            values[section] = values[section] | change
        return ["--settings", json.dumps(values, sort_keys=True, separators=(",", ":"))]

    def all_settings(self, scenario: str) -> list[str]:
        """All that bear on the scenario's own results."""
        keys = [key for key in self._values[scenario] if key not in RUN_SETTINGS]
        return self.slice(scenario, " ".join([*keys, "backtest.origins"]))

    def _share(self, kind: str, label: str, job: Job) -> str:
        words = "\0".join(job.arguments()).replace(self.results.as_posix() + "/", "")
        key = f"{label}-{hashlib.sha256(words.encode(errors='replace')).hexdigest()[:10]}"
        self.shared[kind, key] = job
        return key

    def ingested(self, scenario: str, roles: Sequence[str]) -> dict[str, list[str]]:
        """The flags and tables of those inputs that the scenario has."""
        flags = {}
        for role in roles:
            if not (paths := self._files[scenario].get(role)):
                continue
            names = (role, *map(str, paths))
            if names not in self._paths:
                own = [] if self.is_sample else [p for p in paths if p.parent != sources.DOWNLOADS]
                job = Job(
                    {"": [p.as_posix() for p in paths]},
                    ["--as", role],
                    [*map(sources.fingerprint, own)],
                )
                self._paths[names] = self.path(
                    "ingested", self._share("ingest", role, job) + ".parquet"
                )
            flags["--input-" + role.replace("_", "-")] = [self._paths[names]]
        return flags

    def built(self, scenario: str, step: str, like: str | None = None) -> str:
        """One assumption's file. `like` lends its end year, when this one serves as its
        reference."""
        like = like or scenario
        if (name := (step, scenario, like)) not in self._paths:
            files = self.ingested(scenario, STEPS[step].roles())
            # What one assumption needs to know of another comes from `medium`. So nine variants
            # need three fertility builds, and a variant's mortality leaves its fertility alone.
            files |= {
                f"--{each}": [self.built("medium", each, like)]
                for each in STEPS[step].builds.split()
            }
            options = self.slice(scenario, STEPS[step].settings)
            if like != scenario and "end_year" in (values := json.loads(options[1])):
                values["end_year"] = self._values[like]["end_year"]
                options[1] = json.dumps(values, sort_keys=True, separators=(",", ":"))
            options += ["--sample"] if step == "base" and self.is_sample else []
            label = self._values[scenario][step].get("variant", step)
            key = self._share(step, label, Job(files, options))
            self._paths[name] = self.path("assumptions", step, f"{key}.parquet")
        return self._paths[name]

    def assumptions(self, scenario: str, with_flows: bool = True) -> dict[str, list[str]]:
        files = {
            f"--{step}": [self.built(scenario, step)]
            for step in STEPS
            if with_flows or step != "migration"
        }
        if with_flows and self.scenarios[scenario].migration.model == "rogers":
            files["--between"] = [self.between(scenario)]
        return files

    def prepared(self, scenario: str) -> list[str]:
        """Every table that is read or built before the scenario is projected."""
        roles = [*PAST_ROLES, "control", *MUNICIPAL_ROLES]
        read = [paths[0] for paths in self.ingested(scenario, roles).values()]
        return [*read, *(self.built(scenario, step) for step in STEPS), self.observed(scenario)]

    def between(self, scenario: str) -> str:
        return self.built(scenario, "migration").removesuffix(".parquet") + ".between.parquet"

    def observed(self, scenario: str) -> str:
        job = Job(
            self.ingested(scenario, OBSERVED.roles()), self.slice(scenario, OBSERVED.settings)
        )
        return self.path(
            "assumptions", "observed", self._share("observed", "observed", job) + ".parquet"
        )

    def past_errors(self, scenario: str) -> str:
        """Ranges hold given the national path, so variants of the nation share them."""
        medium = {"variant": "medium"}
        usual = self._values["medium"]["international"]["scale"]
        options = self.slice(
            scenario,
            PAST_SETTINGS + " backtest.origins",
            fertility=medium,
            mortality=medium,
            international={"scale": usual},
        )
        job = Job(self.ingested(scenario, PAST_ROLES), options)
        return self.path(
            "assumptions", "past_errors", self._share("past_errors", "errors", job) + ".json"
        )
