"""Each job's arguments, from what its rule declares; and the names of work that scenarios share.

Shared work is named by a digest of its own inputs and settings. So equal work is done once, and
adding a scenario changes no other scenario's jobs.
"""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Generic, TypeVar

from suikei.settings.schema import Settings, Source
from suikei.workflow import sources
from suikei.workflow.areas import Gazetteer
from suikei.workflow.scenarios import resolve

T = TypeVar("T")


@dataclass(frozen=True)
class Case:
    """Whom a job works for. One scenario's build may serve another, up to that one's end year."""

    scenario: str
    end_year: int
    role: str = ""  # the input that is ingested, or exported for editing
    name: str = ""  # the file that is downloaded


Condition = Callable[[Settings], object]


@dataclass
class Declaration(Generic[T]):
    """One line of a rule. Snakemake calls it as an input or a parameter function."""

    plan: "Plan"
    value: Callable[[Case], T]
    when: Condition | None = None

    def applies(self, case: Case) -> bool:
        return self.when is None or bool(self.when(self.plan.scenarios[case.scenario]))

    def __call__(self, wildcards: Mapping[str, str]) -> Any:
        """Nothing: a later line may override this one, so the finished arguments are watched."""
        return None


class Files(Declaration[dict[str, list[str]]]):
    """Paths by flag. Those under the flag "" are positional."""

    def __call__(self, wildcards: Mapping[str, str]) -> list[str]:
        case = self.plan.case(wildcards)
        by_flag = self.value(case) if self.applies(case) else {}
        return [path for paths in by_flag.values() for path in paths]


class SettingValues(Declaration[dict[str, Any]]):
    """Settings by name; a dotted name is one setting of a section."""


class Options(Declaration[list[str]]):
    """Arguments that are neither files nor settings."""


@dataclass
class Step:
    """What one rule declares, and the patterns of its outputs by name, the first also under ""."""

    declarations: list[Declaration[Any]]
    outputs: dict[str, str]

    @property
    def is_shared(self) -> bool:
        return "{key}" in self.outputs[""]


class Plan:
    def __init__(
        self, config: Mapping[str, Any], folders: list[Path], prefix: Path = Path()
    ) -> None:
        """Results go under `prefix`, unless their folder is an absolute path."""
        self.settings, self.scenarios = resolve(config, folders)
        self.results = prefix / sources.folder_of(self.settings.results_dir)
        self.is_sample = not self.settings.inputs
        self.is_municipal = self.settings.is_municipal
        self.steps: dict[str, Step] = {}
        self.sources: dict[str, dict[str, list[Path]]] = {}  # by scenario and input
        self.downloads: dict[Path, Source] = {}
        self._keys: dict[tuple[str, Case], str] = {}
        self._cases: dict[str, Case] = {}
        self._shared_files: dict[str, tuple[str, Case]] = {}
        for name, settings in self.scenarios.items():
            twins = [n for n in self.sources if self.scenarios[n].inputs == settings.inputs]
            if twins:
                self.sources[name] = self.sources[twins[0]]
            else:
                self.sources[name], downloads = sources.find(settings, self.results / "sample")
                self.downloads |= downloads
        census = self.sources["medium"].get("municipal_census", [])
        gazetteer = Gazetteer(census, self.results / "logs")
        self.settings = gazetteer.with_codes(self.settings)
        self.scenarios = {name: gazetteer.with_codes(own) for name, own in self.scenarios.items()}
        self.has_towns = self.is_municipal or any(len(code) > 2 for code in self.settings.visions)
        self.values = {name: own.model_dump(mode="json") for name, own in self.scenarios.items()}
        self.analysis_rates = sources.analysis_rates(self.settings)
        named = [path for files in self.sources.values() for own in files.values() for path in own]
        self._users_files = {
            path.as_posix() for path in self.analysis_rates + ([] if self.is_sample else named)
        }
        self._fingerprint = cache(sources.fingerprint)

    def path(self, *parts: str) -> str:
        return self.results.joinpath(*parts).as_posix()

    def overrides(self, scenario: str, names: str) -> dict[str, Any]:
        return {name: self.values[scenario][name] for name in names.split()}

    def case(self, wildcards: Mapping[str, str]) -> Case:
        """A job without a scenario or a key works for the whole run, on `medium`'s settings."""
        if key := wildcards.get("key"):
            return self._cases[key]
        scenario = wildcards.get("scenario") or "medium"
        role, name = wildcards.get("input") or "", wildcards.get("name") or ""
        return Case(scenario, self.scenarios[scenario].end_year, role, name)

    def declared(self, step: str, kind: type[Declaration[T]], case: Case) -> list[T]:
        lines = self.steps[step].declarations
        return [line.value(case) for line in lines if isinstance(line, kind) and line.applies(case)]

    def files(self, step: str, case: Case) -> dict[str, list[str]]:
        files: dict[str, list[str]] = {}
        for line in self.declared(step, Files, case):
            for flag, paths in line.items():
                files[flag] = list(dict.fromkeys(files.get(flag, []) + paths))
        return files

    def setting_values(self, step: str, case: Case) -> dict[str, Any]:
        """Nested as in a settings file. A later line of the rule overrides an earlier one."""
        values: dict[str, Any] = {}
        for line in self.declared(step, SettingValues, case):
            for name, value in line.items():
                section, _, inner = name.partition(".")
                values[section] = values.get(section, {}) | {inner: value} if inner else value
        return values

    def arguments(self, step: str, case: Case) -> list[str]:
        """All that the script is told, but for where to write."""
        words = []
        for flag, paths in self.files(step, case).items():
            words += [flag, *paths] if flag and paths else paths
        if values := self.setting_values(step, case):
            words += ["--settings", json.dumps(values, sort_keys=True, separators=(",", ":"))]
        return words + [word for line in self.declared(step, Options, case) for word in line]

    def built(self, step: str, case: Case, output: str = "") -> str:
        """The file that a shared step writes for this case."""
        if (step, case) not in self._keys:
            words = "\0".join(self.arguments(step, case)).replace(f"{self.results.as_posix()}/", "")
            digest = hashlib.sha256(words.encode(errors="replace")).hexdigest()[:10]
            section = getattr(self.scenarios[case.scenario], step, None)
            key = f"{case.role or getattr(section, 'variant', step)}-{digest}"
            self._keys[step, case], self._cases[key] = key, case
        path = self.steps[step].outputs[output].replace("{key}", self._keys[step, case])
        self._shared_files[path] = step, case
        return path

    def ingested(self, case: Case, role: str) -> list[str]:
        """The input's tidy table, if the scenario has that input."""
        if role not in self.sources[case.scenario]:
            return []
        return [self.built("ingest", replace(case, role=role))]

    def statements(self, case: Case) -> list[str]:
        """The options that tell `ingest` what the settings say of an input's files."""
        settings = self.scenarios[case.scenario]
        stated = sources.stated(case.role, settings)
        by_name = {path.as_posix(): words for path, words in stated.items()}
        words = ["--stated", json.dumps(by_name, sort_keys=True)] if stated else []
        named = settings.inputs.get(case.role, [])
        return words + [f"--credit={source.credit}" for source in named if source.credit]

    def fingerprints(self, step: str, case: Case) -> list[str]:
        """Of the files that a job reads and no job writes, as their dates tell little.

        Those are the user's, wherever they lie, and any other outside the results. A download
        needs none: its name holds its checksum.
        """
        return [
            self._fingerprint(path)
            for paths in self.files(step, case).values()
            for path in paths
            if (path in self._users_files or not self._is_result(path))
            and not path.startswith(f"{sources.DOWNLOADS.as_posix()}/")
        ]

    def _is_result(self, path: str) -> bool:
        if self.results == Path():
            return not Path(path).is_absolute()
        return path.startswith(f"{self.results.as_posix()}/")

    def shared_behind(self, step: str, case: Case) -> list[str]:
        """The shared files that a job reads, and those that they are built from."""
        behind: dict[str, None] = {}
        waiting = [(step, case)]
        while waiting:
            for paths in self.files(*waiting.pop()).values():
                new = [path for path in paths if path in self._shared_files and path not in behind]
                behind |= dict.fromkeys(new)
                waiting += [self._shared_files[path] for path in new]
        return list(behind)

    def name_shared_work(self) -> None:
        """Afterwards any shared file can be a target, as it is for a job on a cluster."""
        for scenario, files in self.sources.items():
            case = self.case({"scenario": scenario})
            for role in files:
                self.ingested(case, role)
            for name, step in self.steps.items():
                if step.is_shared and name != "ingest":
                    self.built(name, case)
