"""What a table's title and notes say of all its figures."""

import re
from collections.abc import Callable
from typing import Any

from suikei.language import _
from suikei.sources import heads, units, words
from suikei.sources.layout import Layout
from suikei.tables.tidy import TOTAL

_FOREIGNERS_REGISTERED = 2013  # the register's first table since they were entered, in July 2012

_FOOTNOTE = re.compile(r"(※|^\(?注|^\d\)|^資料|^出[典所]|^source|^note).*")
_YEAR = r"(?:(?:令和|平成|昭和)(?:元|\d+)|\d{4})(?:\(\d{4}\))?年"
_OF_ANOTHER_THING = re.compile(
    rf"{_YEAR}(?:\({_YEAR}\))?(?:\d+月)?(?:\d+日)?\)?(?:市区町村|(?:国勢調査)?基準|推計|作成|公表|更新)"
    r"|\d{4}[-/]\d\d?[-/]\d\d?|\d{5,}"
)
_NATIONALITIES = {
    "japanese": r"日本人(?:住民|人口|移動者|のみ)|\(日本人\)|^日本人$"
    r"|japanese(?:population|only|nationals)",
    "foreign": r"外国人(?:住民|人口|移動者|のみ)|\(外国人\)|^外国人$"
    r"|foreign(?:population|residents|nationals)",
    TOTAL: r"総計|総人口|国籍総数|外国人[^)]{0,3}含む|totalpopulation",
}


def _titles(layout: Layout) -> list[str]:
    """Without footnotes, which speak of other things. One publisher puts its title last."""
    cells = layout.title if any(layout.title) or layout.is_tidy else layout.notes
    return [text for cell in cells if (text := _FOOTNOTE.sub("", cell))]


def _main_titles(layout: Layout) -> list[str]:
    """Those that the publication is known by."""
    patterns = layout.publication.patterns
    return [title for title in _titles(layout) if any(re.search(each, title) for each in patterns)]


def _only(labels: set[Any]) -> Any:
    """The label, if there is just one."""
    labels = labels - {None}
    return labels.pop() if len(labels) == 1 else None


def years(layout: Layout) -> set[int]:
    """The years that the figures may describe. A date that they are said to be of comes first."""
    titles = _titles(layout)
    for texts in (
        re.findall(rf"{_YEAR}\d+月\d+日現在", "|".join(titles)),
        _main_titles(layout),
        titles,
    ):
        if named := set(words.years_in(_OF_ANOTHER_THING.sub("", "|".join(texts)))):
            return named
    return set()


def nationality(layout: Layout) -> str | None:
    """The one that the title names, or that a register from before 2013 must be of."""
    titles = _titles(layout)
    named = {
        label
        for label, pattern in _NATIONALITIES.items()
        if any(re.search(pattern, title) for title in titles)
    }
    is_early = 0 < max(years(layout), default=0) < _FOREIGNERS_REGISTERED
    if layout.publication.publisher == "register" and not named and is_early:
        return "japanese"
    return _only(named)


def measure(layout: Layout) -> str | None:
    """The one that the title names."""
    main, every = (heads.measures_in("".join(titles(layout))) for titles in (_main_titles, _titles))
    return _only(main - {"population"} or every)


def _month(layout: Layout) -> int | None:
    months = re.findall(r"年(\d\d?)月(?:\d\d?日|\||$)", "|".join(_titles(layout)))
    return _only({words.month(month) for month in months})


def _sex(layout: Layout) -> str | None:
    pattern = r"(?:^|[(:)年県都府道者人])(男|女|総数)[性子]?(?:$|[():])|^at7.*\)([mf])$"
    named = re.findall(pattern, "\n".join(_titles(layout)), re.MULTILINE)
    sexes = {words.sex("".join(groups)) for groups in named}
    return _only(sexes - {TOTAL} or sexes)


def _region(layout: Layout) -> str | None:
    """The databases start their title with it, and a life table has it after its number."""
    titles = _titles(layout)
    names = [*(title.split(",")[0] for title in titles[:3]), *titles]
    names = [re.sub(r"^表\d+|[男女]$", "", name) for name in names]
    return _only({words.prefecture(name) for name in names if not words.is_total(name)})


def _variant(layout: Layout) -> str | None:
    """Named for its fertility; or for both, as `high_low`, unless its mortality is medium."""
    text = "|".join(_titles(layout))
    fertility, mortality = (
        _only(set(map(words.level, re.findall(f"{side}:?([中高低]位)", text))))
        for side in ("出生", "死亡")
    )
    if fertility and mortality not in (None, "medium"):
        return f"{fertility}_{mortality}"
    return fertility or mortality or _only(set(map(words.level, re.findall("[中高低]位", text))))


# The keys that a publication may say its title gives.
TITLED: dict[str, Callable[[Layout], Any]] = {
    "month": _month,
    "sex": _sex,
    "region": _region,
    "variant": _variant,
}


def stated_units(layout: Layout) -> set[float]:
    """Those of the title and the notes. One that we do not know is a fault."""
    captions = list(dict.fromkeys([*layout.title, *layout.notes]))
    for unknown in filter(None, map(units.unknown_unit_in, captions)):
        layout.diagnostics.fault(
            layout.sheet.place(),
            "`{unit}` is not a unit that we know. docs/formats.md lists them.",
            unit=unknown[:60],
        )
    stated = {unit for caption in captions for unit in units.units_in(caption)}
    has_unit = "unit" in layout.key_names or any("unit" in each for each in layout.figures.values())
    if layout.is_tidy and not (stated or has_unit or layout.stated.unit):
        for caption in filter(units.may_state_unit, captions):
            sentence = _(
                "`{text}` is not taken as the table's unit. If it is, state `unit:` beside the "
                "file's path.",
                text=caption[:60],
            )
            layout.diagnostics.warn("unit_mentioned", layout.sheet.place(), sentence)
    return stated


def is_imputed(layout: Layout) -> bool | None:
    """Whether a census's unknowns were allotted by its publisher. None if it does not say."""
    named = re.findall("不詳補完値|原数値", "|".join(_titles(layout)))
    return named[0] == "不詳補完値" if named else None


def number(layout: Layout) -> str:
    """The publisher's number for the table."""
    pattern = r"表番号:\|第?([\d.a-]+)|第([\d.-]+)表|(?:^|\|)表([\d.-]+a?)"
    named = re.search(pattern, "|".join(_titles(layout)))
    return "".join(named.groups("")) if named else layout.publication.number


def edition(layout: Layout) -> int | None:
    """The year that the title gives the statistics, as in 令和2年国勢調査 or 平成29年推計."""
    titles = "|".join(_titles(layout))
    named = re.search(rf"{_YEAR}\)?推計", titles) or re.search(rf"{_YEAR}(?!国勢調査基準)", titles)
    if layout.publication.publisher == "ipss" and named and "推計" not in named[0]:
        return None  # that is a year of the projection
    return words.years_in(named[0])[0] if named and words.years_in(named[0]) else None
