"""Areas as users name them, turned into codes before any job is planned."""

import json
import zlib
from contextlib import suppress
from pathlib import Path

from suikei.errors import InputError
from suikei.language import localised
from suikei.settings.schema import Settings, nearest
from suikei.settings.spelling import narrow, prefecture_code
from suikei.tables.files import write_json
from suikei.tables.geography import NAMES, children_of, is_town, parent_of
from suikei.tables.places import region_code
from suikei.workflow.sources import CACHE, fingerprint

EVERY_TOWN = "の全市町村"


class Gazetteer:
    """Towns' names come from the user's census, which is read only if a town is named."""

    def __init__(self, census: list[Path]) -> None:
        self._census = census
        self._towns: dict[str, str] | None = None

    @property
    def towns(self) -> dict[str, str]:
        if self._towns is None:
            digest = zlib.crc32(
                str([fingerprint(path.as_posix()) for path in self._census]).encode()
            )
            kept = CACHE / f"towns-{digest:08x}.json"
            try:
                self._towns = json.loads(kept.read_bytes())
            except (OSError, ValueError):
                from suikei.sources.requirements import read_as
                from suikei.tables.tidy import town_names

                self._towns = town_names(read_as("municipal_census", self._census))
                with suppress(InputError):
                    write_json(self._towns, kept)
        return self._towns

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
        def by_code(by_name: dict, where: str) -> dict:
            pairs = [(code, by_name[name]) for name in by_name for code in self.codes(name, where)]
            codes = [pair[0] for pair in pairs]
            for code in (code for code in codes if codes.count(code) > 1):
                raise InputError(
                    "{where}: area {code} is named twice. Join the two.",
                    where=where,
                    code=region_code(code),
                )
            return dict(pairs)

        visions = sorted(
            {code for name in settings.visions for code in self.codes(name, "visions")}
        )
        goals = by_code(settings.vision.goals, "vision.goals")
        for code in sorted(set(goals) - set(visions)):
            raise InputError(
                "vision.goals: area {code} has no vision. Add it to `visions`.",
                code=region_code(code),
            )
        local = by_code(settings.local, "local")
        for code in sorted(set(local) - set(visions)):
            if is_town(code) and not settings.is_municipal:
                raise InputError(
                    "local: the targets of {town} would show nowhere. Add it to `visions`, or"
                    " set municipalities.tables to true.",
                    town=self.towns[code],
                )
        return settings.model_copy(
            update={
                "local": local,
                "visions": visions,
                "vision": settings.vision.model_copy(update={"goals": goals}),
            }
        )


def _plain(name: str) -> str:
    return name.replace("ケ", "ヶ")
