"""A scenario's name against its assumptions."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from suikei.language import _, listed
from suikei.notes import warn
from suikei.runs.regional import Assumptions
from suikei.settings.local import Local
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.metadata import FertilityMetadata, InternationalMetadata, MortalityMetadata

# By a word for it: the subject, and whether more of the word is more of the subject.
_SUBJECTS = {
    "fertility|tfr|births?|出生[率数]?": ("fertility", 1),
    "mortality|deaths?|死亡[率数]?": ("mortality", 1),
    "life[-_ ]?expectancy|longevity|e0|li(?:fe|ves)|寿命": ("mortality", -1),
    "inflow|(?:im)?migration|foreign(?:ers)?|入国(?:超過)?|流入|外国人": ("inflow", 1),
    "転入(?:超過|者)?|移住者?|社会(?=[増減])": ("arrivals", 1),
}
_SIDES = {
    "high(?:er)?|long(?:er)?|up|高位?|[上倍]?[増昇]|回復|向上|延伸|伸|拡大|促進": 1,
    "low(?:er)?|short(?:er)?|down|低位?|半?減|短縮|縮小": -1,
    "medium|中位": 0,
}
_IN_ONE_WORD = {"長寿|長命|長生き": "寿命高", "短命": "寿命低"}
_SUBJECT, _SIDE = (f"(?<![a-z])({'|'.join(words)})(?![a-z])" for words in (_SUBJECTS, _SIDES))
_AMOUNT = r"(?:[のが]?[\d.]+(?:割|%|[万千]?人|歳|年)|[のが])?"
_UNDONE = "(?!.?[をの]?(?:抑制|対策|防止|緩和|阻止|歯止|克服|解消|ゼロ))"
_GAP = "[-_ ]?(?:very[-_ ])?"
_NOT_OF_THE_LAST = f"(?![-_ ](?:{'|'.join(_SUBJECTS)})$)"  # as in foreign_high_fertility
_PAIR = re.compile(
    f"{_SUBJECT}{_AMOUNT}{_GAP}{_SIDE}{_UNDONE}{_NOT_OF_THE_LAST}|{_SIDE}{_GAP}{_SUBJECT}{_UNDONE}"
)
_BY_SO_MUCH = r"(?![\d.]|万?人?(?:ポイント|pt)?[のを]?[増減上下低高多少追割倍%])"
_TFR = re.compile(rf"(?:出生率?|tfr|fertility)[-_ ]?([12]\.\d+|0\.[6-9]\d*){_BY_SO_MUCH}")
_INFLOW = re.compile(rf"(?:入国(?:超過)?|流入|外国人)[-_ ]?年?(\d\d?(?:\.\d+)?)万{_BY_SO_MUCH}")
_CLOSED = re.compile("封鎖|^closed$")
_VARIANTS = {"high": 1, "low": -1}


def sides_in(name: str) -> dict[str, int]:
    """The subjects that a name speaks of: 1 for more of one, -1 for less, and 0 for medium."""
    name, sides = _plain(name), {}
    for word, spelt_out in _IN_ONE_WORD.items():
        name = re.sub(word, f"_{spelt_out}_", name)
    for after, side_after, side_before, before in _PAIR.findall(name):
        subject, sign = next(v for k, v in _SUBJECTS.items() if re.match(k, f"{after or before}増"))
        side = next(v for k, v in _SIDES.items() if re.fullmatch(k, side_after or side_before))
        sides[subject] = sign * side
    return sides


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).lower()


def check_scenario_name(name: str, assumed: Assumptions) -> None:
    """A line copied from `fertility_high` to make `fertility_low` may keep its variant, and one
    copied to make `mortality_high` its subject."""
    variants = {
        "fertility": FertilityMetadata.of(assumed.fertility).variant,
        "mortality": MortalityMetadata.of(assumed.mortality).variant,
    }
    named = {subject: side for subject, side in sides_in(name).items() if subject in variants}
    is_idle = any(side and variants[subject] not in _VARIANTS for subject, side in named.items())
    for subject, variant in variants.items():
        side = _VARIANTS.get(variant, 0)
        if side and (named[subject] != side if subject in named else is_idle):
            text = _(
                "The scenario {name} has {subject}.variant: {variant}. Change the variant, or "
                "the name.",
                name=name,
                subject=subject,
                variant=variant,
            )
            if subject == "mortality":
                text = _("{text} High mortality means shorter lives, and low longer.", text=text)
            warn("scenario_name", text)


def check_inflow_name(name: str, variant: Cube, medium: Cube) -> None:
    """Judged in the last year that both state. With equal inflows, the name may mean moves at
    home."""
    if not (side := sides_in(name).get("inflow")):
        return
    last = min(
        InternationalMetadata.of(cube).rates_after or cube.axes["year"][-1]
        for cube in (variant, medium)
    )
    year = max(
        min(last, variant.axes["year"][-1], medium.axes["year"][-1]), variant.axes["year"][0]
    )
    inflow, usual = (cube.select(year=[year])["net_migrants"].sum() for cube in (variant, medium))
    if side * (inflow - usual) < 0:
        warn(
            "scenario_name",
            "The scenario {name} has a net inflow of {inflow:,.0f} in {year}, and the main "
            "projection {usual:,.0f}. Change the inflow, or the name.",
            name=name,
            inflow=inflow,
            year=year,
            usual=usual,
        )


def check_named_settings(name: str, settings: Settings) -> None:
    """A copied scenario may get a new name, and keep its old figure."""
    fertility, abroad = settings.fertility, settings.international
    levels = [
        tfr for variant, tfr in fertility.long_run_tfr.items() if variant == fertility.variant
    ]
    check_named_targets(name, settings.local, levels)
    inflows = [abroad.scale * count / 1e4 for count in abroad.foreign_inflow.values()]
    if _is_none_of(_INFLOW, name, inflows):
        stated = listed(f"{1e4 * count:,.0f}" for count in inflows)
        _warn_of(name, _("a net inflow of {counts}", counts=stated))
    if _CLOSED.search(_plain(name)) and not (settings.migration.closed or settings.local):
        _warn_of(name, "migration.closed: false")


def check_named_targets(
    name: str, local: Mapping[str, Local], national_tfr: Iterable[float] = ()
) -> None:
    levels = sorted({*national_tfr, *(tfr for own in local.values() for tfr in own.tfr.values())})
    if _is_none_of(_TFR, name, levels):
        _warn_of(name, _("a TFR of {levels}", levels=listed(f"{tfr:g}" for tfr in levels)))
    added = [entry.per_year for own in local.values() for entry in own.added_migrants]
    side = sides_in(name).get("arrivals", int(bool(re.search("目標|goal|target", _plain(name)))))
    if added and all(side * count < 0 for count in added):
        _warn_of(name, _("added migrants of {count:+,.0f} a year", count=sum(added)))


def _is_none_of(pattern: re.Pattern[str], name: str, stated: list[float]) -> bool:
    """Whether the name has a figure, to which none of those round."""
    return bool(stated) and any(
        all(
            abs(float(figure) - each) > 0.51 / 10 ** len(figure.partition(".")[2])
            for each in stated
        )
        for figure in pattern.findall(_plain(name))[-1:]
    )


def _warn_of(name: str, assumption: str) -> None:
    warn(
        "scenario_name",
        "The scenario {name} has {assumption}. Change that, or the name.",
        name=name,
        assumption=assumption,
    )
