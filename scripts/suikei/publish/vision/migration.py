"""What the baseline assumes of migration, beside what the area has had."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from suikei.methods.axes import FOREIGN
from suikei.publish import drawings
from suikei.publish.drawings import Line
from suikei.publish.labels import Words
from suikei.publish.layout import Block, Charts, Page, Text
from suikei.publish.sheets import ONE_DECIMAL, SIGNED, WHOLE, PageTable
from suikei.publish.vision import sentences
from suikei.publish.vision.area import BASELINE, Area, yearly_mean
from suikei.runs.vision import Path
from suikei.tables.geography import prefecture_of
from suikei.tables.metadata import VisionMetadata

_RECENT_YEARS = 5


class Net(NamedTuple):
    """Net migrants a year, moves abroad included."""

    first: int
    last: int
    per_year: int

    @property
    def label(self) -> str:
        return f"{self.first}–{self.last}" if self.first < self.last else str(self.last)

    def in_words(self, words: Words) -> str:
        period = sentences.period(words, self.first, self.last)
        return words("vision_net_in", period=period, net=_gain_or_loss(words, self.per_year))


def _gain_or_loss(words: Words, count: int) -> str:
    kind = "inflow" if count > 0 else "outflow" if count else "even"
    return words(f"vision_net_{kind}", count=abs(count))


def _past(area: Area) -> list[Net]:
    """Between censuses."""
    estimates = area.history.estimates
    return [Net(end - 5, end, round(estimates[end].net_migration.sum() / 5)) for end in estimates]


def _registered(area: Area) -> Net | None:
    """A town's last years in a row, if later than its censuses. Prefectures' omit abroad."""
    events = area.history.events if area.is_of_towns else {}
    years = [year for year in events if not np.isnan(events[year].net_migration)]
    years = [y for i, y in enumerate(years) if years[-1] - y == len(years) - 1 - i][-_RECENT_YEARS:]
    if not years or years[-1] <= max(area.history.estimates, default=0):
        return None
    return Net(years[0], years[-1], round(np.mean([events[year].net_migration for year in years])))


def _latest(area: Area) -> Net | None:
    return _registered(area) or next(reversed(_past(area)), None)


def _projected(area: Area) -> list[Net]:
    path = area.vision.paths[BASELINE]
    return [
        Net(*ends, round(yearly_mean(path, path.net_migration, *ends))) for ends in area.periods
    ]


def _home_and_abroad(area: Area, net: Net) -> tuple[int, int] | None:
    """Of prefectures. They add up to `net`: the adjustment to the nation counts as abroad."""
    path = area.vision.paths[BASELINE]
    if area.is_of_towns or path.accounts is None:
        return None
    home = yearly_mean(path, path.accounts.net_internal.sum(axis=(1, 2, 3)), net.first, net.last)
    return round(home), net.per_year - round(home)


def _foreigners(path: Path | None) -> dict[int, float]:
    """By year, if the path has nationality."""
    if path is None or path.accounts is None or path.accounts.end.shape[1] == 1:
        return {}
    people = np.concatenate([path.accounts.start[:1], path.accounts.end])[:, FOREIGN]
    return dict(zip(path.years, people.sum(axis=(1, 2)).tolist(), strict=True))


def reversal(area: Area) -> list[str]:
    """A caution, if the baseline starts with a gain after a loss, or the reverse."""
    words, before, after = area.words, _latest(area), _projected(area)[0]
    if before is None or before.per_year * after.per_year >= 0:
        return []
    source = words("vision_by_register" if _registered(area) else "vision_by_censuses")
    return [
        words(
            "vision_reversal",
            source=source,
            before=before.in_words(words),
            after=after.in_words(words),
        )
    ]


def findings(area: Area) -> list[str]:
    """In the first and the last period, since a mean would hide a loss that fades by itself."""
    words, path, projected = area.words, area.vision.paths[BASELINE], _projected(area)
    early, late = projected[0], projected[-1]
    flows = []
    for net in dict.fromkeys([early, late]):
        flows.append(net.in_words(words))
        if parts := _home_and_abroad(area, net):
            home, abroad = (_gain_or_loss(words, count) for count in parts)
            flows[-1] += words("vision_home_and_abroad", home=home, abroad=abroad)
    says = [words("vision_says_net", flows=words.with_commas(flows))]
    if path.targets or path.prefecture_targets:  # then a policy may well be the cause
        return says
    if early.per_year < 0 and late.per_year > early.per_year / 2:
        says.append(words("vision_says_loss_fades"))
    elif early.per_year > 0 > late.per_year:
        says.append(words("vision_says_gain_ends"))
    return says


def source(area: Area) -> list[str]:
    """What a town's migration was worked out from."""
    years = list(area.history.censuses)
    if not (area.is_of_towns and years):
        return []
    if years[-1] - 5 not in years:
        return [area.words("vision_source_register")]
    follows = VisionMetadata.of(area.vision).follows_register
    return [area.words("vision_source_both" if follows else "vision_source_censuses")]


def foreigners(area: Area) -> list[str]:
    """Towns have no nationality, so they are told of the prefecture that they are held to."""
    words, says = area.words, []
    paths = {area.name: area.vision.paths.get(BASELINE)}
    if area.is_of_towns:
        paths = {
            words.region(prefecture_of(one.vision.code)): one.vision.prefecture
            for one in area.members or [area]
        }
    for name, path in paths.items():
        if path and (counts := _foreigners(path)):
            first, last = path.years[0], path.years[-1]
            now, then = (
                words(
                    "vision_with_share",
                    count=sentences.persons(words, counts[year]),
                    share=100 * counts[year] / (path.total(year) or 1),
                )
                for year in (first, last)
            )
            says.append(
                words("vision_foreigners", area=name, first=first, last=last, now=now, then=then)
            )
    return says + [words("vision_foreigners_in_town")] * bool(says and area.is_of_towns)


def page(area: Area, is_persistent: bool) -> Page:
    """Past and projected net migration, period by period."""
    words, path = area.words, area.vision.paths[BASELINE]
    projected, abroad = _projected(area), {} if area.is_of_towns else _foreigners(path)
    is_split = _home_and_abroad(area, projected[0]) is not None
    columns = [
        "past",
        "baseline",
        *["home", "abroad"] * is_split,
        *["foreign", "foreign_share"] * bool(abroad),
    ]
    heads = [words("period"), *(words(f"vision_head_net_{column}") for column in columns)]
    rows: list[list[Any]] = [
        [net.label + mark, net.per_year, *[None] * (len(columns) - 1)]
        for net, mark in [*((net, "") for net in _past(area)), (_registered(area), "*")]
        if net
    ]
    for net in projected:
        rows.append([net.label, None, net.per_year, *(_home_and_abroad(area, net) or ())])
        if abroad:
            rows[-1] += [
                round(abroad[net.last]),
                100 * abroad[net.last] / (path.total(net.last) or 1),
            ]
    formats = [SIGNED] * (4 if is_split else 2) + [WHOLE, ONE_DECIMAL] * bool(abroad)
    table = PageTable([heads], rows, formats)
    colours = {1: drawings.GREY} | (
        {3: drawings.ORANGE, 4: drawings.GREEN} if is_split else {2: drawings.BLUE}
    )
    lines = [Line(column, heads[column], colour) for column, colour in colours.items()]
    notes = [
        words("vision_note_net"),
        *[words("vision_note_net_register")] * bool(_registered(area)),
        *source(area),
        *[words("vision_note_persistent")] * is_persistent,
    ]
    blocks: list[Block] = [
        Text(words.joined([*findings(area), *foreigners(area)]), "lead"),
        *(Text(caution, "notice") for caution in reversal(area)),
        Charts([partial(drawings.bars, table, lines, words("vision_chart_net"))], 20),
        table,
        Text(words.joined(notes), "note"),
    ]
    return area.page("net", blocks, 16)
