"""Districts' names, whose spelling drifts from file to file."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache

import pandas as pd

_SMALL_KE = str.maketrans("ケヵ", "ヶヶ")
_DIGITS = "一二三四五六七八九"


@cache
def key_of(name: str) -> str:
    """The same for 旭ケ丘一丁目 and 旭ヶ丘１丁目."""
    text = "".join(unicodedata.normalize("NFKC", name).split()).translate(_SMALL_KE).casefold()
    text = text.rstrip(".。")
    return re.sub(
        f"[{_DIGITS}十]+(?=丁目)|(?<=第)[{_DIGITS}十]+", lambda found: str(_number(found[0])), text
    )


def _number(kanji: str) -> int:
    tens, ten, ones = kanji.rpartition("十")
    return (10 * (_DIGITS.find(tens) + 1) if ten else 0) + (_DIGITS.find(ones) + 1 if ones else 0)


def counting_runs(names: list[str]) -> list[list[int]]:
    """The positions of three or more in a row that Excel's fill handle would make of the first."""
    runs: list[list[int]] = []
    following = ""
    for at, name in enumerate(unicodedata.normalize("NFKC", name) for name in names):
        if name != following:
            runs.append([])
        runs[-1].append(at)
        following, found = re.subn(r"\d+(?=\D*$)", lambda n: f"{int(n[0]) + 1:0{len(n[0])}}", name)
        following *= found
    return [run for run in runs if len(run) > 2]


def respelled(table: pd.DataFrame, known: Iterable[str]) -> pd.DataFrame:
    """A table whose districts are spelt as those that are known. Other names stay as they are."""
    spelling = {key_of(name): name for name in known}
    columns = [column for column in table if column.endswith("district")]
    return table.assign(
        **{
            column: table[column].map(lambda name: spelling.get(key_of(name), name))
            for column in columns
        }
    )
