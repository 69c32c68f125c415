"""The published figures on households that suikei ships."""

from typing import NamedTuple

import pandas as pd

from suikei.settings.parse import workflow_folder
from suikei.steps import HOUSEHOLD_FIGURES

_PEOPLE_COUNTED, _IPSS_PUBLISHED = 2020, 2024


class Shipped(NamedTuple):
    heads: pd.DataFrame  # Japan's, by sex and age
    counts: pd.DataFrame
    people: pd.DataFrame  # Japan's, for a user who has not all prefectures'
    official: pd.DataFrame  # IPSS's projection

    @classmethod
    def known_at(cls, cutoff: int | None) -> "Shipped":
        """Without what was counted or published after `data_cutoff`."""
        heads, counts, people, official = (
            pd.read_csv(workflow_folder() / "resources" / name, dtype={"region": str})
            for name in HOUSEHOLD_FIGURES
        )
        observed = heads, counts, people.assign(year=_PEOPLE_COUNTED)
        heads, counts, people = (t[t["year"] <= cutoff] if cutoff else t for t in observed)
        is_hidden = cutoff and cutoff < _IPSS_PUBLISHED
        return cls(heads, counts, people, official[:0] if is_hidden else official)
