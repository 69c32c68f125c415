"""Districts' names, whose spelling drifts from file to file."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations, takewhile

import pandas as pd

from suikei.tables.places import name_key

_SMALL_KE = str.maketrans("ケヵ", "ヶヶ")
_DIGITS = "一二三四五六七八九"
# In pairs: what is typed by a slip of conversion or of the eye, and what it stands for.
_SLIPS = (
    "少小 仲中 弟第 枚校 郡群 卿郷 岡丘 河川 阪坂 埼崎 洲州 薗園 渕淵 荻萩 菅管 太大 代台 互護 "
    "程定 緩援 ー一 壱一 弐二"
)
_UNSLIPPED = {pair[0]: pair[1] for pair in _SLIPS.split()}
_HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ン") + 1)}
_READINGS = (
    "桜=さくら 緑=みどり 旭=あさひ 光=ひかり 泉=いずみ 青葉=あおば 若葉=わかば 双葉=ふたば "
    "港=みなと 東=ひがし 西=にし 南=みなみ 北=きた 中央=ちゅうおう 丘=おか 台=だい 小=しょう "
    "中=ちゅう 子供=こども 子供=子ども 障害=障ヶい 障害=障碍"
)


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


def _slip_key(name: str) -> str:
    """The same for 本郷少 and 本郷小, or さくらが丘 and 桜丘. Too loose to join names by."""
    text = name_key(key_of(name)).translate(_HIRAGANA)
    for usual, spelt in (pair.split("=") for pair in _READINGS.split()):
        text = text.replace(name_key(spelt), usual)
    text = "".join(_UNSLIPPED.get(each, each) for each in text if each not in "ヶの")
    text = re.sub(f"[{_DIGITS}十]+", lambda found: str(_number(found[0]) or found[0]), text)
    return re.sub(r"([^\da-z])\1", r"\1", text)


def slips_among(names: list[str], needless: str = "$^") -> Iterator[tuple[str, str]]:
    """Pairs that differ only as a slip does, but for what the pattern `needless` finds. So do a
    name and its twin without the ending that all the others share."""
    keys = {name: re.sub(needless, "", _slip_key(name)) for name in names}
    yield from (pair for pair in combinations(names, 2) if keys[pair[0]] == keys[pair[1]])
    for odd in names if len(names) > 2 else ():
        others = {keys[name]: name for name in names if name != odd}
        backwards = zip(*map(reversed, others), strict=False)
        ending = "".join(each[0] for each in takewhile(lambda c: len(set(c)) == 1, backwards))[::-1]
        if ending and len(others) > 1 and not keys[odd].endswith(ending):
            stems = {keys[odd], keys[odd][: -len(ending)]}
            yield from ((others[s + ending], odd) for s in sorted(stems) if s + ending in others)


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
