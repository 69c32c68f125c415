"""Which areas of a table do not overlap."""

import pandas as pd

from suikei.errors import InputError
from suikei.language import _
from suikei.sources import heads
from suikei.sources.diagnostics import first_few
from suikei.sources.layout import Layout
from suikei.tables.geography import children_of, is_town, prefecture_of

MAX_REGIONS = 5000

# Designated cities have codes that end in 100, apart from these second and third ones.
_OTHER_CITIES = {"14130", "14150", "22130", "27140", "40130"}
_TOKYO_WARDS = "13100"
_NORTHERN_TERRITORIES = {f"0{code}" for code in range(1695, 1701)}  # in the register, and empty


def city_of(code: str) -> str:
    """The designated city that a ward is part of. Any other code stands for itself."""
    if code[2] != "1" or code.startswith("13"):
        return code
    prefecture = prefecture_of(code)
    cities = [f"{prefecture}100", *children_of(prefecture, _OTHER_CITIES)]
    return max(city for city in cities if city <= code)


def above_towns(code: str) -> str:
    """A town's prefecture. A prefecture and the nation stand for themselves."""
    return prefecture_of(code) if is_town(code) else code


def without_overlaps(cells: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """The nation and the prefectures; and in a table of municipalities, those that make them up."""
    for key in (key for key in heads.AREA_KEYS if key in cells):
        codes = set(cells[key].unique())
        if dropped := codes - _kept(codes):
            cells = cells[~cells[key].isin(dropped)]
            layout.diagnostics.leave_out(
                layout.sheet.place(),
                _(
                    "These areas overlap others, and are left out: {areas}.",
                    areas=first_few(sorted(dropped)),
                ),
                is_expected=not layout.is_tidy,
            )
        if len(codes - dropped) > MAX_REGIONS:
            raise InputError(
                "{place}: has more than {most:,} regions, which is the limit. Split it.",
                place=layout.sheet.place(),
                most=MAX_REGIONS,
            )
    if "name" in cells and (
        (cells["name"] == "").all() or not any(map(is_town, cells["region"].unique()))
    ):
        return cells.drop(columns="name")
    return cells


def _kept(codes: set[str]) -> set[str]:
    large = {code for code in codes if not is_town(code)}
    small = codes - large - _NORTHERN_TERRITORIES
    if large and not any(code[2:] >= "300" for code in small):
        return large  # a table of prefectures that also shows the big cities
    wards = {code for code in small if city_of(code) != code and city_of(code) in small}
    has_tokyo_wards = any(code.startswith("131") and code != _TOKYO_WARDS for code in small)
    return large | (small - wards - ({_TOKYO_WARDS} if has_tokyo_wards else set()))
