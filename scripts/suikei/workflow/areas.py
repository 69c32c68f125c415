"""Areas as users name them, turned into codes before any job is planned."""

import csv
import json
import re
import zlib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any

from suikei.errors import InputError
from suikei.language import _, listed
from suikei.settings.parse import workflow_folder
from suikei.settings.roles import ROLES
from suikei.settings.schema import Members, Settings, nearest
from suikei.settings.spelling import narrow, prefecture_code
from suikei.settings.vision import OUR_PATHS, path_name
from suikei.tables.files import write_json
from suikei.tables.geography import NAMES, by_parent, children_of, is_town, name_of, parent_of
from suikei.tables.places import name_key, named_area
from suikei.workflow.sources import CACHE, fingerprint

NAMING = ("municipal_census", "municipal_changes")  # the inputs that a Gazetteer takes
EVERY_TOWN = "の全市町村"
_RENAMED = {("28221", "篠山市")}  # since 2016, with its code kept: no list of codes has it


class Gazetteer:
    """Towns' names come from the user's census, read only if a town or a group is named."""

    def __init__(self, census: list[Path], changes: Sequence[Path] = ()) -> None:
        self._census, self._changes = census, changes
        self.warnings: set[str] = set()  # of names that may not mean what they are taken for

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
                    "{where}: area {code} is in the group twice, by itself or within its "
                    "prefecture. Keep one.",
                    where=where,
                    code=f"{name_of(code, 'ja', self.towns if has_towns else None)} ({code})",
                )
            people = {code: self._people(code) for code in found}
            scale = named[name] / (sum(people.values()) or 1) if isinstance(named, dict) else 1
            members |= {code: scale * count for code, count in people.items()}
        if prefecture_code(group) or (self._census and group in self.towns.values()):
            raise InputError(
                "{where}: an area has that name already. Give the group another.", where=where
            )
        self._warn_of_strays(where, codes, by_parent(members))
        return dict(sorted(members.items()))

    def _warn_of_strays(
        self, where: str, codes: Mapping[str, list[str]], families: Mapping[str, list[str]]
    ) -> None:
        """A mistyped name or code is often that of a town far away."""
        others = sorted(families.values(), key=len, reverse=True)[1:]
        strays = [
            self._in_full(found[0])
            for name, found in codes.items()
            if found in others and len(found) == 1 and not _split(name)[0]
        ]
        if strays:
            self.warnings.add(
                _(
                    "{where}: {towns}: no other member is of that prefecture. Check the name. If "
                    "you mean it, write it with its prefecture, as here.",
                    where=where,
                    towns=listed(strays),
                )
            )

    def codes(self, name: str, where: str, groups: Iterable[str] = ()) -> list[str]:
        """One; or for 秋田県の全市町村 and 秋田県/*, all of that prefecture's towns. A misspelt
        name may have meant one of `groups`."""
        name = narrow(name).replace(" ", "").replace("\u3000", "")
        if code := prefecture_code(name):
            return [code]
        if whole := prefecture_code(name.removesuffix(EVERY_TOWN).removesuffix("/*")):
            return children_of(whole, self.towns)
        return [self._town(name, where, groups)]

    def _town(self, name: str, where: str, groups: Iterable[str]) -> str:
        prefecture, own = _split(name)
        matches = _called(own, self.towns, prefecture)
        is_former = not matches
        matches = matches or self._successors(own, prefecture)
        if len(matches) > 1:
            candidates = ", ".join(f"{self._in_full(code)} ({code})" for code in matches)
            raise InputError(
                "{where}: several towns are called {name}: {candidates}. Give one of those "
                "names or codes.",
                where=where,
                name=name,
                candidates=candidates,
            )
        if not matches:
            all_towns = [NAMES["ja"][code] + EVERY_TOWN for code in by_parent(self.towns)]
            known = [*NAMES["ja"].values(), *self.towns.values(), *all_towns, *groups]
            if prefecture:
                known = [self.towns[code] for code in children_of(prefecture, self.towns)]
                known.append(EVERY_TOWN)
            cure = _suggestion(own, known, NAMES["ja"].get(prefecture, "")) or _(
                "Give its name in full, with 市, 区, 町 or 村, or its code."
            )
            raise InputError(
                "{where}: `{name}` is not a prefecture or a municipality of the census. Wards "
                "count as their city, apart from Tokyo's. {cure}",
                where=where,
                name=name,
                cure=cure,
            )
        if is_former:
            sentence = _(
                "{where}: `{name}` is no municipality today, and is taken as all of {town}.",
                where=where,
                name=name,
                town=f"{self._in_full(matches[0])} ({matches[0]})",
            )
            self.warnings.add(sentence)
        return matches[0]

    def _in_full(self, code: str) -> str:
        return NAMES["ja"].get(parent_of(code), "") + self.towns[code]

    def _successors(self, name: str, prefecture: str) -> list[str]:
        """Today's towns for a former name or code: by the lists of changes, or as a village or a
        town that has risen in rank."""
        new_codes, names = self._former
        found = set()
        for old, former in [*names, *((code, "") for code in new_codes)]:
            if _called(name, {old: former}, prefecture):
                for __ in new_codes:  # a town may have merged again
                    if old in self.towns or old not in new_codes:
                        break
                    old = new_codes[old]
                found.add(old)
        risen = (name[:-1] + rank for rank in {"村": "町市", "町": "市"}.get(name[-1:], ""))
        return sorted(found & set(self.towns)) or [
            code for each in risen for code in _called(each, self.towns, prefecture)
        ]

    @cached_property
    def _former(self) -> tuple[dict[str, str], set[tuple[str, str]]]:
        """The new code of each old one; and codes with the names that they have had."""
        from suikei.sources.changes import names_in
        from suikei.sources.requirements import read_as

        paths = self._changes or [workflow_folder() / "resources/municipal_changes.csv"]
        changes = read_as("municipal_changes", paths)
        new_codes = dict(zip(changes["old_region"], changes["new_region"], strict=True))
        return new_codes, _RENAMED.union(*map(names_in, paths))

    def _codes_or_group(self, name: str, where: str, groups: Iterable[str]) -> list[str]:
        own = [group for group in groups if narrow(group) == narrow(name)]
        return own or self.codes(name, where, groups)

    def asked(self, names: Sequence[str], settings: Settings) -> dict[str, str]:
        """The areas and groups that `suikei vision` is given: their names, by code."""
        known, asked = [*NAMES["ja"].values(), *settings.groups], {}
        for name in names:
            if not (self._census or prefecture_code(name) or narrow(name) in map(narrow, known)):
                raise InputError(
                    "`{name}` is not a prefecture or a group, and this folder has no census of"
                    " towns. {nearest}For a town, download table 2-7 of the last two censuses"
                    " ({where}) into the folder of downloads, and run `suikei init . --data FOLDER"
                    " --replace`.",
                    name=name,
                    nearest=(close := _suggestion(name, known)) and f"{close} ",
                    where=ROLES["municipal_census"].where,
                )
            for code in self._codes_or_group(name, "suikei vision", settings.groups):
                is_group = code in settings.groups
                asked[code] = code if is_group else self._name(code, settings.language)
        return asked

    def _name(self, code: str, language: str = "ja") -> str:
        return name_of(code, language, self.towns if is_town(code) else None)

    def with_codes(self, settings: Settings, only: list[str] | None = None) -> Settings:
        """Groups keep their names, but their `local` targets go to their members.

        With `only`, those have visions, and other areas' goals and targets need show nowhere.
        """
        groups = {name: self.members(name, named) for name, named in settings.groups.items()}

        def codes(name: str, where: str) -> list[str]:
            return self._codes_or_group(name, where, groups)

        def once_each(pairs: list[tuple[str, Any]], where: str) -> dict[str, Any]:
            codes = [pair[0] for pair in pairs]
            for code in (code for code in codes if codes.count(code) > 1):
                raise InputError(
                    "{where}: area {code} is named twice. Join the two.",
                    where=where,
                    code=named_area(code, self._name(code)),
                )
            return dict(pairs)

        def by_code(by_name: Mapping[str, Any], where: str) -> dict[str, Any]:
            pairs = [(code, by_name[name]) for name in by_name for code in codes(name, where)]
            return once_each(pairs, where)

        visions = only or sorted({c for name in settings.visions for c in codes(name, "visions")})
        goals = by_code(settings.vision.goals, "vision.goals")
        goals = {code: goals[code] for code in goals if not only or code in only}
        for code in sorted(set(goals) - set(visions)):
            raise InputError(
                "vision.goals: area {code} has no vision. Add it to `visions`.",
                code=named_area(code, self._name(code)),
            )
        of_members = [
            pair
            for code, targets in by_code(settings.local, "local").items()
            for pair in (targets.among(groups[code]) if code in groups else {code: targets}).items()
        ]
        local = dict(of_members)
        for code in (code for code, targets in of_members if targets is not local[code]):
            raise InputError(
                "{where}: {area} has targets twice: through two groups, or of its own and through a"
                " group. Keep one, or give each member of the group its own.",
                where="local",
                area=f"{self._name(code)} ({code})",
            )
        shown = {code for area in visions for code in groups.get(area, [area])}
        for code in sorted(set(local) - shown):
            if is_town(code) and not (settings.is_municipal or only):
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


def _suggestion(name: str, known: list[str], prefix: str = "") -> str:
    """Empty if none is close: there are too many to list."""
    close = get_close_matches(name, known, n=1) if not name.isdigit() else []
    return _("Did you mean `{name}`?", name=prefix + close[0]) if close else ""


def _split(name: str) -> tuple[str, str]:
    """The code of the prefecture that a name starts with, if any, and the rest of it."""
    parts = re.fullmatch(r"(.{2,3}?[都道府県])(.+)", name_key(name))
    code = parts and prefecture_code(parts[1])
    return (code, name[len(parts[1]) :]) if parts and code else ("", name)


def _called(name: str, towns: Mapping[str, str], prefecture: str) -> list[str]:
    """The towns of that code or name; failing those, of another spelling, or without its 郡."""
    within = children_of(prefecture, towns) if prefecture else list(towns)
    if name.isdigit():
        digits = name[:5] if len(name) == 6 else name.zfill(5)  # the sixth is a check digit
        return [code for code in within if code == digits]
    keys = name_key(name), name_key(re.sub(r"^.+?郡(?=.+[町村]$)", "", name))
    return [code for code in within if towns[code] == name] or [
        code for code in within if name_key(towns[code]) in keys
    ]


def check_chart(settings: Settings, scenarios: Mapping[str, Settings]) -> None:
    """`vision.chart` names only what a vision can draw."""
    aims = [name for name in scenarios if name != "medium" and scenarios[name].local]
    known = [*OUR_PATHS, *map(path_name, aims)]
    for name in (name for name in settings.vision.chart or [] if name not in known):
        raise InputError(
            "vision.chart: `{name}` is no path of a vision, and no scenario with `local` targets. "
            "{cure}",
            name=name,
            cure=nearest(name, known),
        )
