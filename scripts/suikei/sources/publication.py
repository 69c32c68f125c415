"""What can be known of a publisher's table. `catalogue.py` says it for each."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from suikei.sources.sheet import Sheet

Facets = dict[str, Any]  # a measure, a unit, and labels of keys


@dataclass(frozen=True)
class Publication:
    """Patterns are matched against `words.plain` text: narrow, in lower case, without spaces."""

    publisher: str  # who is credited: `credit_` and this is a label
    name: str  # the publisher's own for the statistics
    description: str
    patterns: tuple[str, ...] = ()  # all of these are in its title and heads, which | parts
    number: str = ""  # where its title does not give one
    serves: str = ""  # the inputs that it can be, if it has their keys and measures
    is_unusable: bool = False  # it is known only so that a refusal can say what it holds

    # How to read it.
    straighten: Callable[[Sheet], Sheet] | None = None  # makes a page for print a plain table
    is_compendium: bool = False  # `straighten` keeps a few columns of many, and no other sheet
    heads: Mapping[str, Facets] = field(default_factory=dict)  # by a column's heads, parted by /
    repeats: str = ""  # heads of figures that follow from the others, or that no input uses
    asides: str = ""  # heads that look like keys, and are not
    implies: Facets = field(default_factory=dict)  # true of all its figures unless it says not
    titled: str = ""  # keys that its title gives, beside the year and the nationality
    needs: str = ""  # keys without which its figures could be taken for others

    # How far it can be checked.
    dash: Literal["confirmed", "zero", "unknown"] = "confirmed"  # `-`, if no legend explains it
    withholds: bool = False  # small counts are left empty, and out of the sums over areas
    falls_short: str = ""  # keys whose totals include people who are in none of their parts
    omits_unknown_age: bool = False  # it may count people of unknown age in its totals alone
    ages_miss_by: int = 0  # persons, either way
    is_compiled: bool = False  # years differ in what they have, and only censuses add up

    def matches(self, text: str) -> bool:
        return all(re.search(pattern, text) for pattern in self.patterns)

    def repeat(self, heads: str) -> bool:
        return bool(self.repeats and re.search(self.repeats, heads))

    def facets_of(self, heads: str) -> Facets:
        return {
            key: label
            for pattern, facets in self.heads.items()
            if re.search(pattern, heads)
            for key, label in facets.items()
        }
