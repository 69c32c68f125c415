"""Every published word, in Japanese and English, from the catalogue."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from suikei.language import catalogue
from suikei.settings.schema import Settings
from suikei.tables.geography import NAMES, NATION, PREFECTURES, is_japan, lineage

_ERAS = [
    (2019, "令和", "Reiwa"),
    (1989, "平成", "Heisei"),
    (1926, "昭和", "Showa"),
    (1912, "大正", "Taisho"),
    (1868, "明治", "Meiji"),
]


@cache
def label_table() -> dict[str, dict[str, str]]:
    """By key and language. In the catalogue, a label's context is `label KEY`."""
    return {
        context.removeprefix("label "): {"ja": japanese, "en": english}
        for (context, english), japanese in catalogue().items()
        if context and context.startswith("label ")
    }


class Words:
    """Labels, names and years in a workbook's language. Call it with a label's key."""

    def __init__(
        self,
        settings: Settings,
        names: dict[str, str] | None = None,
        regions: Iterable[str] = PREFECTURES,
    ) -> None:
        """Unless `regions` hold every prefecture, their sum is not called Japan."""
        self.language, self.publish = settings.language, settings.publish
        self.names = (names or {}) | NAMES[self.language]
        if not is_japan(area for code in regions for area in lineage(code)):
            self.names[NATION] = label_table()["all_regions"][self.language]

    def __call__(self, key: str, **values: Any) -> str:
        text, nation = label_table()[key][self.language], NAMES[self.language][NATION]
        if not key.startswith("credit_"):
            text = re.sub(rf"{nation}(?!ese)", self.names[NATION], text)
        return text.format(**values)

    def region(self, code: str) -> str:
        return self.names.get(code, code)

    def name(self, key: str) -> str:
        """Of a scenario or a model. One that the user has made up stays as it is."""
        return catalogue().get(("name", key), key) if self.language == "ja" else key

    def joined(self, sentences: list[str]) -> str:
        return (" " if self.language == "en" else "").join(sentences)

    def with_commas(self, items: list[str]) -> str:
        return (", " if self.language == "en" else "、").join(items)

    def measure(self, name: str, *keys: str, is_short: bool = False) -> str:
        """An indicator's name, with its nationality or sex."""
        parts = [self("of", part=self(key)) for key in keys if key != "total"]
        return self(f"short_{name}" if is_short else name) + "".join(parts)

    def era(self, year: int) -> str:
        """The era in force on 1 October."""
        first, japanese, english = next(era for era in _ERAS if era[0] <= year)
        number = year - first + 1
        return (
            f"{japanese}{'元' if number == 1 else number}年"
            if self.language == "ja"
            else f"{english} {number}"
        )

    def year(self, year: int) -> str:
        return f"{self.era(year)[:-1]}({year})年" if self.language == "ja" else str(year)

    def ages(self, firsts: list[int]) -> list[str]:
        """Labels for age groups, the last of which is open."""
        ends = [following - 1 for following in firsts[1:]]
        closed = [
            self("age_single" if a == b else "age_range", first=a, last=b)
            for a, b in zip(firsts, ends, strict=False)
        ]
        return [*closed, self("age_open", first=firsts[-1])]
