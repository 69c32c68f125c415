"""Changes of municipal codes: a tidy list, or e-Stat's, which tells them in sentences."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from suikei.errors import InputError
from suikei.sources import areas, rows, words
from suikei.sources.catalogue import MERGERS
from suikei.sources.diagnostics import first_few
from suikei.sources.files import read_sheets
from suikei.sources.layout import Layout

CODES = ["old_region", "new_region"]

_PLACE = re.compile(r"([^、()]*)\((?:[^()]*、)?(\d{5})\)")
_KEEPS_ITS_CODE = re.compile(
    r"の(廃止|新設)$|市に移行$|区の再編|区\(\d+\)(から分離|を分割|と.*統合)"
)
_BECOMES = re.compile(
    r"(.+?\))(?:が合併し、|が|の(?=.*政令指定))(.+)(?:を新設|編入|施行|移行|変更)"
)


def is_list_of_changes(layout: Layout) -> bool:
    return layout.publication is MERGERS or layout.key_names >= set(CODES)


def changes_in(layout: Layout) -> pd.DataFrame:
    """Columns: `old_region`, `new_region`, and `year` if it is given."""
    if layout.publication is MERGERS:
        return _mergers(layout)
    keys = rows.keys_of(layout)
    return pd.DataFrame(
        {
            key: np.array(keys[key].labels)[keys[key].codes]
            for key in [*CODES, "year"]
            if key in keys
        }
    )


def joined(parts: Sequence[pd.DataFrame], source: str) -> pd.DataFrame:
    """Several sheets' changes, each once."""
    if not all(CODES[0] in part for part in parts):
        raise InputError(
            "{source}: changes of codes cannot be given together with other tables.", source=source
        )
    columns = [*CODES, "year"] if all("year" in part for part in parts) else CODES
    table = pd.concat(parts)[columns].sort_values(columns).drop_duplicates(CODES, ignore_index=True)
    if (twice := table["old_region"].duplicated()).any():
        raise InputError(
            "{source}: {code} has two new codes. Keep one.",
            source=source,
            code=table["old_region"][twice].iloc[0],
        )
    return table


def names_in(path: Path) -> set[tuple[str, str]]:
    """The codes that a list's sentences name, each with the names that it has had."""
    texts = (text for sheet in read_sheets(path) for row in sheet.rows for text in map(str, row))
    places = _PLACE.findall(unicodedata.normalize("NFKC", "、".join(texts)).replace("\n", "、"))
    return {(code, re.sub("^[がとをに]", "", name)) for name, code in places}


def _mergers(layout: Layout) -> pd.DataFrame:
    heads = list(map(words.plain, layout.heads))
    dates, reasons = (layout.body[:, heads.index(head)] for head in MERGERS.patterns)
    changes, divided = set(), set()
    for number, date, reason in zip(layout.row_numbers, dates, reasons, strict=True):
        year = words.year(date)
        for line in unicodedata.normalize("NFKC", words.text_of(reason)).splitlines():
            sentence = "".join(line.split())
            if part := re.findall(r"\((\d{5})\)(?:大字|の一部)", sentence):
                divided.update(part)
                sentence = re.sub(r"と[^と]*\(\d{5}\)(大字|の一部)[^が]*", "", sentence)
            if (
                not sentence
                or re.search("大字|の一部", sentence)
                or _KEEPS_ITS_CODE.search(sentence)
            ):
                continue
            pairs = list(_pairs(sentence))
            if not pairs or year is None:
                layout.diagnostics.fault(
                    layout.sheet.place(number),
                    "`{date} {sentence}` is not a change that we can read. Give this change "
                    "in a tidy table of old_region and new_region.",
                    date=words.text_of(date),
                    sentence=sentence[:80],
                )
            changes |= {(old, new, year) for old, new in pairs if old != new}
    if not changes:
        layout.diagnostics.fault(
            layout.sheet.place(), "tells of no change of code. Download it again."
        )
    if divided:
        layout.diagnostics.leave_out(
            layout.sheet.place(),
            "These municipalities were divided among others, and have no new code: {towns}.",
            towns=first_few(sorted(divided)),
        )
    kept = sorted((change for change in changes if change[0] not in divided), key=str)
    return pd.DataFrame(kept, columns=[*CODES, "year"])


def _pairs(sentence: str) -> Iterator[tuple[str, str]]:
    """Each old code with its new one. A ward stands for its city."""
    if not (sides := _BECOMES.match(sentence)):
        return
    old = _PLACE.findall(sides[1])
    # A merged town that keeps the name of one of its parts keeps the code too.
    new = [code for __, code in _PLACE.findall(sides[2])]
    new = new or [code for name, code in old if name == sides[2]]
    if "区域変更" not in sentence:
        new = new[-1:] * len(old)
    if len(new) == len(old):
        for (__, before), after in zip(old, new, strict=True):
            yield areas.city_of(before), areas.city_of(after)
