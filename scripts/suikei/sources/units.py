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

_NOTE_MARK = re.compile(r"^(?:[*#]|\(?(?:注記?|備考|notes?)\d*\)?[:.]?|\(?\d\))+")
# Words of another table's unit, of rounding, or of a comparison.
_PASSING = re.compile(
    r"(?:原表|元の?(?:表|データ|資料)|原(?:資料|典|データ)|別[紙表]|original|sourcetable)[^、]*"
    r"|(?:前回|以前|従来|旧版|[次前]表|グラフ)[^、(]*の単位[^、]*"
    r"|[\d,十百千万]+人?(?:単位|未満|の位)?[でにはを]?(?:四捨五入|切り?[捨上]|丸め|の?概数)"
    r"|round(?:ed|ing)[^,)]*|(?:前[年回期]度?比|増[減加]率|伸び率)は?\(?[%‰]\)?"
)
_SOURCE = re.compile(r"\(?(?:資料|出[典所]|sources?)[:)]")
_FIGURES = (
    r"(?:(?:本|この)?表中?の?)?(?:数値|数字|値|データ|人数|総?人口|[^はがを、]*[者児生亡過]数"
    r"|(?:出生|死亡|[^はがを、]*超過)?率|割合)?"
)
_DECLARED = re.compile(r"(?:単位[:は=]|(?:^|[(\[【])単位|units?[:=])\(?([^)\]】]+)")
_OF_THE_FIGURES = re.compile(rf"^{_FIGURES}(?:の(?=単位)|は、?(?:すべて|全て|いずれも)?)")
_SAID = re.compile(
    r"(?:(?:all)?(?:figures|values|numbers|data|counts|rates)(?:are)?)?(?:given|shown|expressed)?"
    r"(.+?)(?:で(?:ある|す|、.*|(?:表[示記章しす]|示|記載).*)?|と(?:する|した).*|に換算.*|\.)?"
)
_IS_SENTENCE = re.compile(r"[はがを](?![^(]*\))|参照|(?:see|were|was|than|about|exceed)")
_BRACKETED = re.compile(r"[(\[【<〈]([^()\[\]【】<>〈〉]+)[)\]】>〉]")
_MENTION = (
    r"(?<![\d十百千万一二三四五六七八九])(?:(?:[十百]万|[百千万])人|[%‰]|パーセント|パーミル)"
    r"|(?<!\d)(?:tenthousand|hundred|thousand|million)(?:s|(?=persons|people))"
    r"|(?<=in)1,?000s|1,?000人(?=単位)"
)
_IN_A_NAME = re.compile(
    rf"(?:1(?:,?0)+|(?:10)?[千万])人?{_PER}|per(?:1,?000|100,?000|thousand|cent|mille)(?![\d,])"
    rf"|(?:{_MENTION})(?=$|単位|[-,.、・/()\]】]|of|persons|people)"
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
    """Every unit that a title or a note states for the table. A passing mention is none.

    It is declared, as in `単位：千人`; or is all that a sentence says of the figures, as in
    `数値は千人単位`; or is part of the table's name, as in `人口（千人）`.
    """
    texts = [f"単位{part}" for part in _declared(caption)]
    for clause in _clauses(caption):
        parts = [said[1]] if (said := _SAID.fullmatch(clause)) else []
        if not _IS_SENTENCE.search(clause):
            parts += _BRACKETED.findall(clause)
            texts += _IN_A_NAME.findall(clause)
        # `10万人` alone is a number.
        texts += [part for part in parts if not re.match(r"(?!1,?000(人|s|persons))\d", part)]
    return {unit for text in texts if (unit := unit_of(text))}


def unknown_unit_in(caption: str) -> str | None:
    """What a caption declares as its unit, if that is none that we know."""
    declared = _declared(caption)
    if declared and not units_in(caption) and not any(map(says_nothing, declared)):
        return declared[0]
    return None


def may_state_unit(caption: str) -> bool:
    """Whether it names a unit, and not plainly in passing."""
    pattern = rf"(?:{_MENTION})(?!以[上下]|未満|に対|超|規模|程度|台)"
    return any(re.search(pattern, _PASSING.sub("", part)) for part in caption.split("。"))


def _clauses(caption: str) -> list[str]:
    """A caption's sentences that may speak of the table, each without its subject if so."""
    sentences = (_NOTE_MARK.sub("", part) for part in re.split("[。※]", caption))
    return [
        _OF_THE_FIGURES.sub("", _PASSING.sub("", sentence).strip("、"))
        for sentence in sentences
        if not _SOURCE.match(sentence)
    ]


def _declared(caption: str) -> list[str]:
    return [
        said[1]
        for clause in _clauses(caption)
        for text in _DECLARED.findall(re.sub(r"の単位は[^、]*", "", clause))
        for part in re.split(r"[、・;(]|,(?!0)|/(?!年)", text)
        if (said := _SAID.fullmatch(part))
    ]
