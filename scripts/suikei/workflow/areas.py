"""Areas as users name them, turned into codes before any job is planned."""

import csv
import json
import zlib
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from suikei.errors import InputError
from suikei.language import localised
from suikei.settings.parse import workflow_folder
from suikei.settings.schema import Members, Settings, nearest
from suikei.settings.spelling import narrow, prefecture_code
from suikei.tables.files import write_json
from suikei.tables.geography import NAMES, children_of, is_town, name_of, parent_of
from suikei.tables.places import region_code
from suikei.workflow.sources import CACHE, fingerprint

EVERY_TOWN = "の全市町村"


class Gazetteer:
    """Towns' names come from the user's census, which is read only if a town is named."""

    def __init__(self, census: list[Path]) -> None:
        self._census = census

    @cached_property
    def _census_facts(self) -> dict[str, dict[str, Any]]:
        digest = zlib.crc32(str([fingerprint(path.as_posix()) for path in self._census]).encode())
        kept = CACHE / f"census-{digest:08x}.json"
        with suppress(OSError, ValueError):
            return json.loads(kept.read_bytes())
        from suikei.sources.requirements import read_as
        from suikei.tables.tidy import town_names

        census = read_as("municipal_census", self._census)
        latest = census[census["year"] == census["year"].max()]
        people = latest.groupby("region", observed=True)["population"].sum()
        facts = {"names": town_names(census), "people": people.astype(float).to_dict()}
        with suppress(InputError):
            write_json(facts, kept)
        return facts

    @property
    def towns(self) -> dict[str, str]:
        return self._census_facts["names"]

    def _people(self, code: str) -> float:
        if is_town(code):
            return self._census_facts["people"].get(code, 0.0)
        with (workflow_folder() / "resources/headline_prefectures.csv").open(
            encoding="utf-8"
        ) as file:
            rows = [row for row in csv.DictReader(file) if row["region"].zfill(2) == code]
        return sum(float(row["males_2020"]) + float(row["females_2020"]) for row in rows)

    def members(self, group: str, named: Members) -> dict[str, float]:
        """By code, with their weights. Beside towns, a prefecture stands for all of its own."""
        where = f"groups.{group}"
        codes = {name: self.codes(name, where) for name in named}
        has_towns = any(is_town(code) for found in codes.values() for code in found)
        members: dict[str, float] = {}
        for name, found in codes.items():
            if has_towns and not is_town(found[0]):
                found = children_of(found[0], self.towns)
            for code in (code for code in found if code in members):
                raise InputError(
                    "{where}: area {code} is in the group twice. Keep one.",
                    where=where,
                    code=f"{name_of(code, 'ja', self.towns if has_towns else None)} ({code})",
                )
            people = {code: self._people(code) for code in found}
            scale = named[name] / (sum(people.values()) or 1) if isinstance(named, dict) else 1
            members |= {code: scale * count for code, count in people.items()}
        if prefecture_code(group) or (has_towns and group in self.towns.values()):
            raise InputError(
                "{where}: an area has that name already. Give the group another.", where=where
            )
        return dict(sorted(members.items()))

    def codes(self, name: str, where: str) -> list[str]:
        """One; or for 秋田県の全市町村 and 秋田県/*, all of that prefecture's towns."""
        name = narrow(name).replace(" ", "").replace("\u3000", "")
        if code := prefecture_code(name):
            return [code]
        if whole := prefecture_code(name.removesuffix(EVERY_TOWN).removesuffix("/*")):
            return children_of(whole, self.towns)
        return [self._town(name, where)]

    def _town(self, name: str, where: str) -> str:
        in_full = {
            code: NAMES["ja"].get(parent_of(code), "") + town for code, town in self.towns.items()
        }
        digits = name[:5] if len(name) == 6 else name.zfill(5)  # the sixth is a check digit
        matches = [
            code
            for code, town in self.towns.items()
            if _plain(name) in (_plain(town), _plain(in_full[code]))
            or (name.isdigit() and digits == code)
        ]
        if len(matches) > 1:
            candidates = ", ".join(f"{in_full[code]} ({code})" for code in matches)
            raise InputError(
                "{where}: several towns are called {name}: {candidates}. Give one of those "
                "names or codes.",
                where=where,
                name=name,
                candidates=candidates,
            )
        if not matches:
            known = [*NAMES["ja"].values(), *self.towns.values()]
            close = nearest(name, known) if not name.isdigit() else ""
            cure = close if len(localised(close, "en")) < 80 else ""
            raise InputError(
                "{where}: `{name}` is not a prefecture or a municipality of the census. Wards "
                "count as their city, apart from Tokyo's. {cure}",
                where=where,
                name=name,
                cure=cure,
            )
        return matches[0]

    def with_codes(self, settings: Settings) -> Settings:
        """Groups keep their names, but their `local` targets go to their members."""
        groups = {name: self.members(name, named) for name, named in settings.groups.items()}
        spellings = {narrow(name): name for name in groups}

        def codes(name: str, where: str) -> list[str]:
            group = spellings.get(narrow(name))
            return [group] if group else self.codes(name, where)

        def once_each(pairs: list[tuple[str, Any]], where: str) -> dict[str, Any]:
            codes = [pair[0] for pair in pairs]
            for code in (code for code in codes if codes.count(code) > 1):
                raise InputError(
                    "{where}: area {code} is named twice. Join the two.",
                    where=where,
                    code=region_code(code),
                )
            return dict(pairs)

        def by_code(by_name: Mapping[str, Any], where: str) -> dict[str, Any]:
            pairs = [(code, by_name[name]) for name in by_name for code in codes(name, where)]
            return once_each(pairs, where)

        visions = sorted({code for name in settings.visions for code in codes(name, "visions")})
        goals = by_code(settings.vision.goals, "vision.goals")
        for code in sorted(set(goals) - set(visions)):
            raise InputError(
                "vision.goals: area {code} has no vision. Add it to `visions`.",
                code=region_code(code),
            )
        of_members = [
            pair
            for code, targets in by_code(settings.local, "local").items()
            for pair in (targets.among(groups[code]) if code in groups else {code: targets}).items()
        ]
        local = once_each(of_members, "local")
        shown = {code for area in visions for code in groups.get(area, [area])}
        for code in sorted(set(local) - shown):
            if is_town(code) and not settings.is_municipal:
                raise InputError(
                    "local: the targets of {town} would show nowhere. Add it to `visions`, or"
                    " set municipalities.tables to true.",
                    town=self.towns[code],
                )
        return settings.model_copy(
            update={
                "local": local,
                "groups": groups,
                "visions": visions,
                "vision": settings.vision.model_copy(update={"goals": goals}),
            }
        )


def _plain(name: str) -> str:
    return name.replace("ケ", "ヶ")
