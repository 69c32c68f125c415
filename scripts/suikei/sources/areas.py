"""Which areas of a table do not overlap."""

import pandas as pd

MAX_REGIONS = 5000

# Designated cities have codes that end in 100, apart from these second and third ones.
_OTHER_CITIES = {"14130", "14150", "22130", "27140", "40130"}
_TOKYO_WARDS = "13100"
_NORTHERN_TERRITORIES = {f"0{code}" for code in range(1695, 1701)}  # in the register, and empty


def without_overlaps(cells: pd.DataFrame) -> pd.DataFrame:
    """The nation and the prefectures; and in a table of municipalities, those that make them up."""
    for key in ("region", "origin", "destination"):
        if key in cells:
            codes = set(cells[key].unique())
            if dropped := codes - _kept(codes):
                cells = cells[~cells[key].isin(dropped)]
    if "name" in cells and not any(len(code) == 5 for code in cells["region"].unique()):
        return cells.drop(columns="name")
    return cells.drop(columns="name") if "name" in cells and (cells["name"] == "").all() else cells


def _kept(codes: set[str]) -> set[str]:
    large = {code for code in codes if len(code) == 2}
    small = codes - large - _NORTHERN_TERRITORIES
    if large and not any(code[2:] >= "300" for code in small):
        return large  # a table of prefectures that also shows the big cities
    cities = sorted(code for code in small if code[2:] == "100" or code in _OTHER_CITIES)
    wards = {
        code
        for code in small
        if code[2] == "1"
        and code not in cities
        and any(city[:2] == code[:2] and city < code for city in cities)
    }
    tokyo = {code for code in wards if code.startswith("13")}
    return large | (small - (wards - tokyo) - ({_TOKYO_WARDS} if tokyo else set()))
