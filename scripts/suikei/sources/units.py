"""Units, as heads, titles and notes state them.

A unit is the number that its figures are multiplied by: 1000 for 千人, and 0.01 for %. So a count's
unit is 1 or more, and a rate's is 1 or less.
"""

import re

_SIZES = {
    **{"十万": 1e5, "百万": 1e6, "十": 10.0, "百": 100.0, "千": 1e3, "万": 1e4, "億": 1e8},
    **{"tenthousand": 1e4, "hundred": 100.0, "thousand": 1e3, "million": 1e6},
}
_NAMED = {
    **dict.fromkeys(["%", "パーセント", "percent", "percentage", "pct", "百分率", "百分比"], 0.01),
    **dict.fromkeys(["‰", "パーミル", "permille", "permil", "千分率", "千分比"], 0.001),
    **dict.fromkeys(["'000", "000s", "'000s"], 1e3),
    **dict.fromkeys(["人", "名", "person", "persons", "people", "実数"], 1.0),
}
_WORD = "|".join(_SIZES)
_SIZE = rf"(1(?:,?0){{0,9}})?({_WORD})?"
_AMONG = "(?:女[性子])?(?:人口|出生)?"
_PER = "(?:対|当た?り|あたり|につき)"
_COUNT = re.compile(rf"{_SIZE}s?(?:of)?(?:人|名|persons?|people)?(?:単位)?(?:/年)?")
_RATE = re.compile(rf"{_AMONG}{_SIZE}人?{_PER}|(?:per|対{_AMONG}){_SIZE}(?:人|[a-z]*)")
_NO_UNIT = re.compile(r"|-|年|歳|years?|yearsold|率|割合|比率|rate|ratio|share|probability")

_DECLARED = re.compile(r"(?:単位[:は=]|(?:^|[(\[【])単位|units?[:=])\(?([^)\]】。]+)")
_BRACKETED = re.compile(r"[(\[【<〈]([^()\[\]【】<>〈〉]+)[)\]】>〉]")
_IN_A_SENTENCE = re.compile(
    rf"(?:1(?:,?0)+|(?:10)?[千万])人?{_PER}|per(?:1,?000|100,?000|thousand|cent|mille)(?![\d,])"
    r"|(?<![\d十百千万一二三四五六七八九])(?:"
    r"(?:[十百]万|[百千万])人(?!以[上下]|未満|に対|超|規模|程度|台)|[%‰]|パーセント|パーミル"
    r")|(?<!\d)(?:tenthousand|hundred|thousand|million)(?:s|(?=persons|people))"
    r"|(?<=in)1,?000s|1,?000人単位"
)


def unit_of(text: str) -> float | None:
    """The unit that a plain text is, with or without brackets and the word for unit."""
    text, is_declared = re.subn(r"^(単位|units?)[:=]?", "", text.strip("()[]【】<>"))
    text = text.removeprefix("in")
    if text in _NAMED:
        return _NAMED[text]
    if (rate := _RATE.fullmatch(text)) and any(rate.groups()):
        return 1 / _size(rate[1] or rate[3], rate[2] or rate[4])
    count = _COUNT.fullmatch(text)
    if count and any(count.groups()) and (is_declared or not re.fullmatch(r"[\d,]+", text)):
        return _size(count[1], count[2])
    return None


def _size(digits: str | None, word: str | None) -> float:
    return float((digits or "1").replace(",", "")) * _SIZES.get(word or "", 1.0)


def says_nothing(text: str) -> bool:
    """Whether it is the unit of figures that need no multiplying, such as years."""
    return bool(_NO_UNIT.fullmatch(text))


def units_in(caption: str) -> set[float]:
    """Every unit that a title or a note states. `10万人` alone is a number, not a unit."""
    texts = [
        *(f"単位{part}" for part in _declared(caption)),
        *(
            part
            for part in [caption, *_BRACKETED.findall(caption)]
            if not re.match(r"(?!1,?000(人|s|persons))\d", part)
        ),
        *_IN_A_SENTENCE.findall(caption),
    ]
    return {unit for text in texts if (unit := unit_of(text))}


def unknown_unit_in(caption: str) -> str | None:
    """What a caption declares as its unit, if that is none that we know."""
    declared = _declared(caption)
    if declared and not units_in(caption) and not any(map(says_nothing, declared)):
        return declared[0]
    return None


def _declared(caption: str) -> list[str]:
    return [
        part
        for text in _DECLARED.findall(caption)
        for part in re.split(r"[、・;(]|,(?!0)|/(?!年)", text)
        if part
    ]
