"""Which downloads serve as which input, and why the others are left aside."""

from collections.abc import Callable, Hashable, Iterable
from itertools import product
from typing import Any

import pandas as pd

from suikei.errors import InputError
from suikei.language import _
from suikei.settings.parse import workflow_folder
from suikei.settings.roles import MARGINS, ROLES
from suikei.sources import requirements
from suikei.sources.credits import IPSS_BASE
from suikei.sources.folder import editions
from suikei.sources.folder.candidates import roles_of
from suikei.sources.folder.download import Download
from suikei.sources.folder.editions import Use
from suikei.sources.metadata import IngestMetadata
from suikei.sources.read import read_files
from suikei.tables.geography import PREFECTURES, is_japan
from suikei.tables.tidy import KEYS, SEXES, TOTAL, with_metadata

_INTERVAL = 5  # years between censuses
_FIRST_WITH_FOREIGNERS = {"register_flows": 2012, "register_ages": 2013}
_HISTORIES = ["ssds", "", "census", "ssdse", "dashboard", "migration_report"]  # fullest first

_NOTHING_NEW = _("Another file has these figures, in a later or a fuller form.")
_NOT_NEEDED = _("The projection does not need it.")
_PARTIAL = _("It has only some of the prefectures, sexes, nationalities or years that are needed.")
_OF_A_PART = _("It is a prefecture's, and the table for Japan as a whole (全国) is needed.")
_UNTOLD = _("A tidy table does not say what it is for. To use it, name it under `inputs`.")
_TOWNS_TOO_FEW = _(
    "Municipalities need table 2-7 of the last two censuses; or of one, with the register by age"
    " from five years before it to the year after."
)


class Assignment:
    """`inputs` lists each input's downloads, the one that holds first."""

    def __init__(self, downloads: list[Download], end_year: int) -> None:
        self.inputs: dict[str, list[Use]] = {}
        self._downloads, self._end_year = downloads, end_year
        self._roles = {download: roles_of(download) for download in downloads}
        self._reasons: dict[Download, str] = {}
        self._prefectures = _union(
            one.prefectures for one in self._offered("census") + self._offered("history")
        )
        self._choose_censuses()
        if self.base_year:
            self._choose_margins()
            self._choose_series()
            self._choose_official()
            self._choose_rates()
            self._choose_moves()
            self._choose_towns()
            counts = [one for one in self._offered("household_counts") if one.years]
            self._take("household_counts", self._best_of_each_year(counts))
        self.inputs = {role: self.inputs[role] for role in ROLES if role in self.inputs}

    @property
    def base_year(self) -> int:
        """0 if there is no census."""
        tables = [one.table for one in self.used("history") if one.age_width]
        of_history = _union(set(table["year"][table["age"] > 0].tolist()) for table in tables)
        years = self.years("census") or {year for year in of_history if year % _INTERVAL == 0}
        return max(years, default=0)

    def used(self, role: str) -> list[Download]:
        return [use.download for use in self.inputs.get(role, [])]

    def years(self, role: str) -> set[int]:
        return _union(one.years for one in self.used(role))

    def roles_served(self, download: Download) -> list[str]:
        """The inputs that it was chosen for."""
        return [role for role in self.inputs if download in self.used(role)]

    def why_aside(self, download: Download) -> str:
        is_untold = not (download.publisher or self._roles[download])
        return self._reasons.get(download, _UNTOLD if is_untold else _NOT_NEEDED)

    def _choose_censuses(self) -> None:
        self._take("census", self._best_of_each_year(self._whole(self._offered("census"))))
        histories = [one for one in self._offered("history") if one.publisher in _HISTORIES]
        histories = self._whole(histories, sexes=False)
        self._take("history", self._best(histories, lambda one: -_HISTORIES.index(one.publisher)))

    def _choose_margins(self) -> None:
        """Tables that allot a census's unknowns must be of that very census."""
        censuses = self.years("census")
        raw = _union(one.years for one in self.used("census") if not one.is_imputed)
        imputed = [one for one in self._offered("census_imputed") if one.years <= raw]
        self._take("census_imputed", self._best_of_each_year(imputed))
        for role in MARGINS:
            tables = [one for one in self._offered(role) if self._is_of_a_census(one)]
            if role != "margin_ages":
                tables = self._kept(tables, lambda one: one.is_by_nationality, _PARTIAL)
            self._take(role, tables[:1])
        counted = self._offered("census_nationality") + self._shipped("headline_foreigners_2020")
        counted = [one for one in counted if one.years <= censuses and not one.is_imputed]
        self._take("census_nationality", self._best_of_each_year(self._whole(counted, sexes=False)))

    def _choose_series(self) -> None:
        vital = [
            one for one in self._offered("vital_statistics") if _shape(one)[0] == "year region"
        ]
        self._take("vital_statistics", vital + self._shipped("headline_vital"))
        self._take("estimates", self._alike(self._whole(self._offered("estimates"))))
        by_age = self._best(self._offered("estimates_ages"), lambda one: -one.age_width)
        self._take("estimates_ages", self._alike(by_age))
        for role, first in _FIRST_WITH_FOREIGNERS.items():
            tables = [one for one in self._offered(role) if max(one.years) >= first]
            tables = self._whole(tables, sexes=role == "register_ages")
            of_prefectures = [one for one in tables if not one.has_towns]
            chosen = self._alike(of_prefectures or tables)
            if role == "register_flows":  # the towns' edition has the prefectures' rows too
                had = _union(map(_years_by_nationality, chosen))
                towns = [t for t in tables if t.has_towns and not _years_by_nationality(t) <= had]
                chosen += self._alike(towns)
            self._take(role, chosen)

    def _choose_official(self) -> None:
        """The latest is shown beside ours, and an older one is for the backtest."""
        latest = [one for one in self._offered("official_latest") if min(one.years) >= IPSS_BASE]
        latest = self._best(latest, lambda one: (max(one.years), bool(one.publisher)))
        self._take("official_latest", latest)
        past = [one for one in self._offered("official_regional") if min(one.years) < IPSS_BASE]
        self._take("official_regional", past[:1])
        if first := min(self.years("official_regional"), default=0):
            behind = [one for one in self._offered("official_national") if min(one.years) == first]
            self._take("official_national", behind[:1])

    def _choose_rates(self) -> None:
        for role in ("birth_rates", "death_rates"):
            tables = self._kept(self._offered(role), lambda one: not one.prefectures, _OF_A_PART)
            self._take(role, self._alike(tables))
        future = {self.base_year, self._end_year}
        for role in ["mortality", *["fertility"] * ("birth_rates" not in self.inputs)]:
            tables = self._alike(self._offered(role))
            covers = future <= _union(one.years for one in tables)
            self._take(role, tables if covers else self._aside(tables, _PARTIAL))
        for role in (role for role in ROLES if ROLES[role].takes_latest):
            self._take(role, self._offered(role)[:1])
        life_tables = [
            one
            for one in self._offered("regional_life_tables")
            if any(0 <= self.base_year - year <= _INTERVAL for year in one.years)
        ]
        life_tables = self._best(life_tables, lambda one: one.has("qx"))
        self._take("regional_life_tables", self._whole(life_tables, prefectures=False))
        at_birth = [one for one in self._offered("life_expectancy") if not one.age_width]
        self._take("life_expectancy", self._whole(at_birth))

    def _choose_moves(self) -> None:
        """Both tables must be of one year, and tell the nationalities that the census does."""
        is_split = any(one.is_by_nationality for one in self.used("census"))
        by_age = self._best(self._whole(self._offered("moves_by_age")), lambda one: max(one.years))

        def take(role: str, tables: list[Download]) -> None:
            is_told = not is_split or len(_union(one.labels("nationality") for one in tables)) > 1
            self._take(role, self._alike(tables) if is_told else self._aside(tables, _PARTIAL))

        take("moves_by_age", by_age)
        year = max(self.years("moves_by_age"), default=0)
        reason = _("It is used only together with the moves by age of the same year.")
        between = self._kept(self._offered("moves_between"), lambda one: year in one.years, reason)
        take("moves_between", between)

    def _choose_towns(self) -> None:
        censuses = self._best_of_each_year(self._whole(self._offered("municipal_census")))
        registers = self._alike(self._whole(self._offered("municipal_register")))
        flows = self._alike(self._whole(self._offered("municipal_flows"), sexes=False))
        years = _union(one.years for one in censuses)
        last = max(years & {self.base_year, self.base_year - _INTERVAL}, default=0)
        before, registered = last - _INTERVAL, _union(one.years for one in registers)
        is_bridged = {before, before + 1, last, last + 1} <= registered and before in (
            self.years("history") | self.years("census")
        )
        if not (before in years or is_bridged):
            self._aside(
                censuses + registers + flows + self.used("municipal_changes"), _TOWNS_TOO_FEW
            )
            self.inputs.pop("municipal_changes", None)
            return
        self._take("municipal_census", [one for one in censuses if last in one.years])
        self._take("municipal_history", [one for one in censuses if max(one.years) < last])
        self._take("municipal_register", registers)
        self._take("municipal_flows", flows)
        if "municipal_changes" not in self.inputs:
            self._take("municipal_changes", self._shipped("municipal_changes"))

    def _offered(self, role: str) -> list[Download]:
        """The latest first."""
        tables = [one for one in self._downloads if role in self._roles[one]]
        return sorted(tables, key=lambda one: one.recency, reverse=True)

    def _shipped(self, name: str) -> list[Download]:
        """These are of all Japan."""
        path = workflow_folder() / "resources" / f"{name}.csv"
        if not is_japan(self._prefectures):
            return []
        return [Download([path], read_files([path]), is_shipped=True)]

    def _take(self, role: str, downloads: list[Download]) -> None:
        if not downloads:
            return
        uses = editions.needed(downloads, "population" * (ROLES[role].measures == "population"))
        self._aside(downloads, _NOTHING_NEW)
        table = pd.concat([use.download.table for use in uses], ignore_index=True)
        table = with_metadata(table, IngestMetadata.of(uses[0].download.table))
        if not set(ROLES[role].pair.split()) <= set(table):
            reason = _(
                "It is one of a pair, whose other is missing: {where}.", where=ROLES[role].where
            )
            self._aside(downloads, reason)
            return
        if len(uses) > 1 and not ROLES[role].pair:
            table = table.drop_duplicates([key for key in KEYS if key in table])
        try:
            requirements.check(role, table)
            self.inputs[role] = uses
        except InputError as error:
            self._aside(downloads, str(error).splitlines()[0])

    def _aside(self, downloads: list[Download], reason: str) -> list[Download]:
        """The reason is told only of those that serve as no input at all."""
        self._reasons |= dict.fromkeys(downloads, reason)
        return []

    def _kept(
        self, downloads: list[Download], keeps: Callable[[Download], bool], reason: str
    ) -> list[Download]:
        kept = list(filter(keeps, downloads))
        self._aside([one for one in downloads if one not in kept], reason)
        return kept

    def _best(self, downloads: list[Download], merit: Callable[[Download], Any]) -> list[Download]:
        best = max(map(merit, downloads), default=None)
        return self._kept(downloads, lambda one: merit(one) == best, _NOTHING_NEW)

    def _alike(self, downloads: list[Download]) -> list[Download]:
        """Those that can be joined to the first."""
        return self._kept(downloads, lambda one: _shape(one) == _shape(downloads[0]), _NOTHING_NEW)

    def _best_of_each_year(self, censuses: list[Download]) -> list[Download]:
        """A census comes in many tables, which are not to be mixed."""

        def merit(one: Download) -> tuple[Any, ...]:
            is_split = one.is_by_nationality or one.is_shipped
            fineness = not one.is_imputed, is_split, bool(one.prefectures), -one.age_width
            return *fineness, not one.has_towns, one.publisher, one.title

        def is_best(one: Download) -> bool:
            return all(merit(one) >= merit(rival) for rival in censuses if rival.years & one.years)

        return self._kept(censuses, is_best, _NOTHING_NEW)

    def _whole(
        self, downloads: list[Download], sexes: bool = True, prefectures: bool = True
    ) -> list[Download]:
        """Those that, with the other parts of their table, have both sexes and all prefectures."""

        def is_whole(one: Download) -> bool:
            parts = [
                part
                for part in downloads
                if (part.title, part.is_imputed) == (one.title, one.is_imputed)
                and part.years & one.years
                and (prefectures or part.prefectures & one.prefectures)
            ]
            return (
                one.metadata.last_age is None
                and (not sexes or set(SEXES) <= _union(part.labels("sex") for part in parts))
                and (not prefectures or self._prefectures <= _union(p.prefectures for p in parts))
            )

        return self._kept(downloads, is_whole, _PARTIAL)

    def _is_of_a_census(self, margin: Download) -> bool:
        """Within the rounding of a table in thousands."""
        for year in margin.years & self.years("census"):
            counted = sum(_everyone(one.table, year) for one in self.used("census"))
            if abs(_everyone(margin.table, year) - counted) <= 0.0005 * counted:
                return True
        return False


def _everyone(table: pd.DataFrame, year: int) -> float:
    """In October: the sum of the prefectures, or else Japan's own rows."""
    for key, label in {
        "year": year,
        "month": 10,
        "nationality": TOTAL,
        "variant": "medium",
    }.items():
        table = table[table[key] == label] if key in table else table
    if "region" in table:
        of_prefectures = table[table["region"].isin(PREFECTURES)]
        table = of_prefectures if len(of_prefectures) else table
    return table["population"].sum()


def _years_by_nationality(download: Download) -> set[tuple[int, str]]:
    return set(product(download.years, download.labels("nationality")))


def _shape(download: Download) -> tuple[Hashable, ...]:
    """Tables of one shape can be joined."""
    keys = [key for key in KEYS if download.has(key) and key not in ("sex", "nationality")]
    return " ".join(keys), download.age_width, download.has_towns


def _union(sets: Iterable[set[Any]]) -> set[Any]:
    return set().union(*sets)
