"""Which files and settings each job gets, and the names of the work that scenarios share.

Shared work is named by a digest of its own inputs and settings. So equal work is done once, and
adding a scenario changes no other scenario's jobs.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from suikei.language import _
from suikei.settings.roles import ROLES
from suikei.settings.schema import Settings, Source
from suikei.steps import STEPS, Step, check_declarations, has_towns, values_of
from suikei.workflow import batches, sources
from suikei.workflow.areas import NAMING, Gazetteer, check_chart
from suikei.workflow.arguments import input_name
from suikei.workflow.scenarios import resolve

TRIAL_VARIABLE = "SUIKEI_TRIAL_DIR"  # names the folder that takes all but the shared work
AREAS_VARIABLE = "SUIKEI_AREAS"  # lists, as JSON, the names given to `suikei vision`
# A shared step's second output: that step, and the ending of the file.
_SECOND_OUTPUTS = {"between": ("migration", ".between.parquet")}


class Case(NamedTuple):
    """Whom a job works for. One scenario's build may serve another, up to that one's end year."""

    scenario: str
    end_year: int
    role: str = ""  # the input that is ingested


class Plan:
    """A run's scenarios, their input files, and where their shared work lies."""

    def __init__(self, config: Mapping[str, Any], areas: Sequence[str] = ()) -> None:
        """With `areas`, the run is for their visions, whatever the setting `visions` says."""
        check_declarations()
        self.settings, self.scenarios = resolve(config, [], areas)
        self.left_out = {name: sources.left_out(each) for name, each in self.scenarios.items()}
        self.settings = sources.present(self.settings)
        self.scenarios = {name: sources.present(each) for name, each in self.scenarios.items()}
        self.results = sources.folder_of(self.settings.results_dir)
        self.is_sample = not self.settings.inputs
        self.sources: dict[str, dict[str, list[Path]]] = {}  # by scenario and input
        self.downloads: dict[Path, Source] = {}
        for name, settings in self.scenarios.items():
            twins = [n for n in self.sources if self.scenarios[n].inputs == settings.inputs]
            if twins:
                self.sources[name] = self.sources[twins[0]]
            else:
                self.sources[name], downloads = sources.find(settings, self.results / "sample")
                self.downloads |= downloads
        gazetteer = Gazetteer(*(self.sources["medium"].get(role, []) for role in NAMING))
        self.asked = gazetteer.asked(areas, self.settings)  # names, by code
        self.settings_digest = self._digest_of_settings()
        visions = batches.around(self.asked, self.results, self.settings_digest) if areas else None
        self.settings = gazetteer.with_codes(self.settings, visions)
        self.scenarios = {n: gazetteer.with_codes(s, visions) for n, s in self.scenarios.items()}
        self.warnings = sorted(gazetteer.warnings) + [
            _(
                "The scenario {name} is the same as {first}. If it is a copy, change its settings.",
                name=name,
                first=first,
            )
            for name, first in self.twins.items()
            if first != "medium"  # which its checks say
        ]
        check_chart(self.settings, self.scenarios)
        self.values = {name: each.model_dump(mode="json") for name, each in self.scenarios.items()}
        self.analysis_rates = sources.analysis_rates(self.settings)
        self._defaults = Settings().model_dump(mode="json")
        self._keys: dict[tuple[str, Case], str] = {}
        self._cases: dict[str, Case] = {}
        self._fingerprints: dict[Path, str] = {}
        # So any shared file can be a target, as it is for a job on a cluster.
        for case in map(self.case_of, self.scenarios):
            for role in self.sources[case.scenario]:
                self.ingested(role, case)
            for name in (name for name, step in STEPS.items() if step.shared):
                self.built(name, case)

    def _digest_of_settings(self) -> str:
        """Of all but `visions`, as they were typed."""
        texts = [each.model_dump_json(exclude={"visions"}) for each in self.scenarios.values()]
        return hashlib.sha256("".join(texts).encode()).hexdigest()

    @cached_property
    def of_prefectures(self) -> list[str]:
        """The scenarios that prefectures' tables can show: all but those that only add towns'
        targets to `medium`."""
        medium = self.scenarios["medium"]
        return [
            name
            for name, own in self.scenarios.items()
            if own.towns_targets == medium.towns_targets or not own.is_but_for_towns(medium)
        ]

    @cached_property
    def twins(self) -> dict[str, str]:
        """The scenarios that would project the same as an earlier one, each with that one."""
        firsts, twins = dict[str, str](), {}
        for name, own in self.scenarios.items():
            unused = dict.fromkeys({"medium", "high", "low"} - {own.fertility.variant}, True)
            idle: dict[str, Any] = dict.fromkeys(["intervals", "accept", "scenarios"], True)
            idle["fertility"] = {"long_run_tfr": unused}
            text = json.dumps(own.model_dump(mode="json", exclude=idle), sort_keys=True)
            if (first := firsts.setdefault(text, name)) != name:
                twins[name] = first
        return twins

    @property
    def same_as_medium(self) -> list[str]:
        return [name for name, first in self.twins.items() if first == "medium"]

    @cached_property
    def of_other_areas(self) -> list[str]:
        """The scenarios with targets of their own, but for none of the areas asked for."""
        members = {code for area in self.asked for code in self.settings.members_of(area)}
        return [
            name
            for name, own in self.scenarios.items()
            if own.local != self.scenarios["medium"].local and not members & set(own.local)
        ]

    def case_of(self, scenario: str) -> Case:
        return Case(scenario, self.scenarios[scenario].end_year)

    def case(self, wildcards: Mapping[str, str]) -> Case:
        """A job without a scenario or a digest works for the whole run, on `medium`'s settings."""
        if key := wildcards.get("digest"):
            return self._cases[key]
        return self.case_of(wildcards.get("scenario") or "medium")

    def reads(self, role: str) -> bool:
        """Municipalities' files are read only in a run that has towns."""
        return has_towns(self.settings) or not ROLES[role].is_of_towns

    def inputs(self, name: str, case: Case) -> dict[str, str]:
        """The tables and builds that a step declares, by the names of its script's flags."""
        step, builder = self._step(name, case)
        roles = [role for role in step.tables.split() if role in self.sources[case.scenario]]
        tables = {f"input_{role}": self.ingested(role, case) for role in roles}
        builds = {input_name(build): self.built(build, builder) for build in step.builds.split()}
        return tables | builds

    def setting_values(self, name: str, case: Case) -> dict[str, Any]:
        """The settings that a step declares, nested as in a settings file."""
        step, nested = self._step(name, case)[0], dict[str, Any]()
        by_name = (
            values_of(step.settings, self.values[case.scenario] | {"end_year": case.end_year})
            | values_of(step.of_medium, self.values["medium"])
            | values_of(step.at_default, self._defaults)
        )
        for setting, value in by_name.items():
            section, _dot, inner = setting.partition(".")
            nested[section] = nested.get(section, {}) | {inner: value} if inner else value
        return nested

    def built(self, build: str, case: Case) -> str:
        """The file that a shared step writes for this case."""
        name, ending = _SECOND_OUTPUTS.get(build) or (build, STEPS[build].shared)
        if (name, case) not in self._keys:
            files = {flag: Path(path).name for flag, path in self.inputs(name, case).items()}
            label = getattr(getattr(self.scenarios[case.scenario], name, None), "variant", name)
            self._name(name, case, label, [files, self.setting_values(name, case)])
        return (self.results / "assumptions" / name / (self._keys[name, case] + ending)).as_posix()

    def ingested(self, role: str, case: Case) -> str:
        """The tidy table of an input that the scenario has."""
        case = case._replace(role=role)
        if ("ingest", case) not in self._keys:
            files = [] if self.is_sample else self.sources[case.scenario][role]
            # By their contents too, so a finished scenario's tables outlive an edited file.
            named = [(path.as_posix(), self.fingerprint(path)) for path in files]
            self._name("ingest", case, role, [named, self.statements(case)])
        return (self.results / "ingested" / f"{self._keys['ingest', case]}.parquet").as_posix()

    def fingerprint(self, path: Path) -> str:
        """A download needs none, as its name holds its checksum."""
        if path not in self._fingerprints and path.parent != sources.DOWNLOADS:
            self._fingerprints[path] = sources.fingerprint(path.as_posix())
        return self._fingerprints.get(path, "")

    def statements(self, case: Case) -> list[str]:
        """The options that tell `ingest` what the settings say of an input's files."""
        settings = self.scenarios[case.scenario]
        stated = sources.stated(case.role, settings)
        by_name = {path.as_posix(): words for path, words in stated.items()}
        words = ["--stated", json.dumps(by_name, sort_keys=True)] if stated else []
        named = settings.inputs.get(case.role, [])
        credits = [f"--credit={source.credit}" for source in named if source.credit]
        return ["--as", case.role, *words, *credits]

    def behind(self, builds: Iterable[str], case: Case) -> list[str]:
        """The files of those builds, and all the shared files that they are made from."""
        found: dict[str, None] = {}
        waiting = [(build, case) for build in builds]
        while waiting:
            build, case = waiting.pop()
            if (path := self.built(build, case)) not in found:
                name = _SECOND_OUTPUTS.get(build, [build])[0]
                step, builder = self._step(name, case)
                files = self.inputs(name, case)
                found |= dict.fromkeys([path, *(files[f] for f in files if "input_" in f)])
                waiting += [(earlier, builder) for earlier in step.builds.split()]
        return list(found)

    def _step(self, name: str, case: Case) -> tuple[Step, Case]:
        """What a step declares for this case, and the case whose builds it takes."""
        step = STEPS[name].under(self.scenarios[case.scenario])
        return step, case._replace(scenario="medium") if step.shared else case

    def _name(self, name: str, case: Case, label: str, contents: object) -> None:
        digest = hashlib.sha256(json.dumps(contents, sort_keys=True).encode()).hexdigest()
        self._keys[name, case] = key = f"{label}-{digest[:10]}"
        self._cases.setdefault(key, case)
