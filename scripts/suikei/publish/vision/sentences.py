"""A vision's findings, assumptions and caveats, in plain words."""

import math

from suikei.methods.axes import FEMALE, JAPANESE
from suikei.publish.labels import Words
from suikei.publish.vision.area import BASELINE, GOAL_PATHS, Area, yearly_mean
from suikei.runs.vision import Path, Solution, SolvedGoal
from suikei.settings.local import Local
from suikei.tables.geography import NATION, prefecture_of
from suikei.tables.metadata import VisionMetadata

_MAN = 10_000  # 万
_NOTABLE_SHARE = 0.1  # of what higher fertility adds


def persons(words: Words, count: float) -> str:
    """A population, rounded as one would say it."""
    if count < 10 * _MAN:
        return words("vision_persons", count=round(count))
    if words.language == "ja":
        return f"{count / _MAN:,.1f}万人"
    return words("vision_persons", count=int(round(count, -3)))


def _exactly(words: Words, count: int) -> str:
    """A figure that the user chose, which must not be rounded."""
    if words.language == "ja" and count % _MAN == 0:
        return f"{count // _MAN:,}万人"
    return words("vision_persons", count=count)


def period(words: Words, first: int, last: int) -> str:
    """A single year is named once."""
    if first == last:
        return words("vision_year", year=first)
    return words("vision_years", first=first, last=last)


def _added(
    words: Words, key: str, years: tuple[int, int], ages: tuple[int, int], count: int, **more: str
) -> str:
    """A sentence on `count` migrants in each of those years."""
    return words(
        key,
        period=period(words, *years),
        ages=words(
            "age_single" if ages[0] == ages[1] else "age_range", first=ages[0], last=ages[1]
        ),
        count=words("vision_persons" if years[0] == years[1] else "vision_each_year", count=count),
        **more,
    )


def needed(per_year: float) -> int:
    """Whole persons a year that are enough."""
    return math.ceil(round(per_year, 6))


def change(words: Words, before: float, after: float) -> str:
    """In per cent, as more or fewer."""
    if not before:
        return words("vision_no_change_rate")
    percent = round(100 * (after / before - 1), 1)
    key = "vision_more" if percent > 0 else "vision_fewer" if percent else "vision_level"
    return words(key, percent=abs(percent))


def higher_or_lower(words: Words, count: int) -> str:
    return words("vision_lower" if count < 0 else "vision_higher", count=abs(count))


def headline(area: Area) -> list[str]:
    """The baseline's change in size and in age."""
    words, baseline = area.words, area.baseline
    first, last = baseline.years[0], baseline.years[-1]
    now, then = baseline.count(first), baseline.count(last)
    says = [
        words(
            "vision_headline_estimate" if area.is_estimate else "vision_headline",
            area=area.name,
            first=first,
            last=last,
            now=persons(words, now),
            then=persons(words, then),
            change=change(words, now, then),
        )
    ]
    if now and then:
        old = [
            100 * baseline.count(year, (65, 200)) / baseline.count(year) for year in (first, last)
        ]
        says.append(words("vision_ageing", now=old[0], then=old[1]))
    return says


def women(area: Area, ages: tuple[int, int], years_on: int) -> str:
    """The change in women of those ages, with migration and without."""
    first = area.baseline.years[0]
    last = min(first + years_on, area.baseline.years[-1])
    now = area.baseline.count(first, ages, FEMALE)
    moving, closed = (area.paths[name].count(last, ages, FEMALE) for name in (BASELINE, "closed"))
    return area.words(
        "vision_women",
        first=first,
        last=last,
        years=last - first,
        now=now,
        moving=moving,
        closed=closed,
        moving_change=change(area.words, now, moving),
        closed_change=change(area.words, now, closed),
    )


def caveats(area: Area) -> list[str]:
    """Where nobody lives, that is all there is to say."""
    if area.members:
        return [says for member in area.members for says in caveats(member)]
    if not area.is_empty:
        return [area.words(f"vision_doubt_{kind}", area=area.name) for kind in area.vision.caveats]
    says = [area.words("vision_doubt_empty", area=area.name)]
    if lived_in := [year for year in area.censuses if area.counted(year)]:
        says.append(
            area.words(
                "vision_last_lived_in",
                year=lived_in[-1],
                count=area.counted(lived_in[-1]),
                empty=next((y for y in area.censuses if y > lived_in[-1]), area.baseline.years[0]),
            )
        )
    return [area.words.joined(says)]


def base(area: Area) -> str:
    """Whether the base is a census or an estimate."""
    key = "vision_base_estimate" if area.is_estimate else "vision_base_census"
    return area.words(key, year=area.baseline.years[0])


def on_range(area: Area) -> str:
    """What the range is, or why there is none."""
    if area.ranges:
        return area.words("vision_note_range", last=max(area.ranges))
    if area.members:
        return area.words("vision_note_no_group_range")
    return area.words("vision_note_no_range")


def assumptions(area: Area) -> list[tuple[str, str]]:
    """For each path but a goal's, of which the goal's own sentences tell."""
    words, entries = area.words, []
    for name, path in area.vision.paths.items():
        if name in GOAL_PATHS:
            continue
        if name == BASELINE:
            says = [*_baseline(area, path), *targets(words, path.targets)]
        elif name == "closed":
            says = [words("vision_says_closed")]
        else:
            says = targets(words, path.targets)
        if name == "fertility":
            says += _further_moves(area, path)
        if path.targets is None:  # a group's members may each have their own
            says += [
                words("vision_says_member", area=member.name, targets=words.joined(own))
                for member in area.members
                if (own := targets(words, member.vision.paths[name].targets))
            ]
        says += _prefectures_targets(area, name)
        scenario = path.scenario or name
        if name in area.scenarios and scenario not in VisionMetadata.of(area.vision).targets_only:
            says.append(
                words(
                    "vision_says_scenario", name=scenario if scenario != name else words.name(name)
                )
            )
        entries.append((area.label(name), words.joined(says)))
    return entries


def _further_moves(area: Area, path: Path) -> list[str]:
    """Net rates are held, so where the young arrive, more children draw more migrants too."""
    baseline, last = area.vision.paths[BASELINE], path.years[-1]
    moves = round(path.net_migration.sum() - baseline.net_migration.sum())
    if not moves or abs(moves) < _NOTABLE_SHARE * abs(path.total(last) - baseline.total(last)):
        return []
    return [
        area.words("vision_says_further_moves", last=last, gap=higher_or_lower(area.words, moves))
    ]


def _prefectures_targets(area: Area, path: str) -> list[str]:
    """Those that the area's towns share in."""
    words = area.words
    aims = {
        words.region(prefecture_of(one.vision.code)): one.vision.paths[path].prefecture_targets
        for one in area.members or [area]
    }
    return [
        words("vision_says_prefecture", prefecture=name, targets=words.joined(says))
        for name, local in aims.items()
        if (says := targets(words, local))
    ]


def _baseline(area: Area, path: Path) -> list[str]:
    words, first, last = area.words, path.years[0], path.years[-1]
    says = [words("vision_says_baseline")]
    if years := [year for year in path.tfr if first <= year <= last]:
        now, then = path.tfr[min(years)], path.tfr[max(years)]
        key = "vision_says_tfr_estimate" if area.is_of_towns else "vision_says_tfr"
        says.append(words(key, first=min(years), last=max(years), now=now, then=then))
    if published := area.history.tfr.get(area.vision.code):
        year = max(published)
        says.append(words("vision_says_tfr_published", year=year, tfr=published[year]))
    return says


def tfr_at_the_join(area: Area, is_from_births: bool) -> list[str]:
    """The prefecture's last published rate beside the baseline's first, and why they differ."""
    words, one = area.words, (area.members or [area])[0].vision
    code, path = prefecture_of(one.code), one.prefecture or one.paths[BASELINE]
    published, nation = (area.history.tfr.get(each, {}) for each in (code, NATION))
    if not published or (first := max(*published, path.years[0])) not in path.tfr:
        return []
    year, rates = max(published), {"tfr": published[max(published)], "ours": path.tfr[first]}
    says = [words("vision_tfr_join", area=words.region(code), year=year, first=first, **rates)]
    if year < first and {year, first} <= set(nation):
        says.append(words("vision_tfr_join_nation", before=nation[year], after=nation[first]))
    return says + [words("vision_tfr_from_births")] * is_from_births


def births_at_the_join(area: Area) -> list[str]:
    """The last observed births beside the first period's. A prefecture's are of the Japanese."""
    events, path, (first, last) = area.history.events, area.vision.paths[BASELINE], area.periods[0]
    years = [year for year in events if not math.isnan(events[year].births)]
    if not years:
        return []
    key, births = "vision_births_join", path.births
    if not area.is_of_towns and path.accounts and path.accounts.births.shape[1] > 1:
        key, births = f"{key}_japanese", path.accounts.births[:, JAPANESE].sum(axis=(1, 2))
    counts = {"count": events[max(years)].births, "ours": yearly_mean(path, births, first, last)}
    return [area.words(key, year=max(years), period=period(area.words, first, last), **counts)]


def targets(words: Words, local: Local | None) -> list[str]:
    """A sentence for each lever that an area's settings pull."""
    if local is None:
        return []
    says = []
    if local.tfr:
        points = [words("vision_tfr_point", year=y, value=_rate(v)) for y, v in local.tfr.items()]
        says.append(words("vision_target_tfr", points=words.with_commas(points)))
    if local.net_migration_zero_by:
        says.append(words("vision_target_zero", year=local.net_migration_zero_by))
    for added in local.added_migrants:
        key = "vision_target_added" if added.per_year >= 0 else "vision_target_removed"
        count = round(abs(added.per_year)) or needed(abs(added.per_year))
        who = words(f"vision_who_{added.sex or 'both'}")
        says.append(_added(words, key, added.years, added.ages, count, who=who))
    return says


def _rate(tfr: float) -> str:
    return f"{tfr:.2f}"


def goal(words: Words, solved: SolvedGoal) -> list[str]:
    """What it takes, or that it cannot be done."""
    says = [words("vision_goal", year=solved.year, count=_exactly(words, round(solved.population)))]
    if solved.is_met_by_baseline:
        return [*says, words("vision_goal_met")]
    key = "vision_goal_migrants" if solved.by_migrants else "vision_goal_no_migrants"
    count = needed(solved.by_migrants.per_year) if solved.by_migrants else int(solved.most_per_year)
    says.append(_added(words, key, solved.years, solved.ages, count))
    if solved.by_fertility and solved.by_fertility.tfr:
        says.append(
            words("vision_goal_tfr", year=solved.tfr_year, tfr=_rate(solved.by_fertility.tfr))
        )
    else:
        says.append(words("vision_goal_no_tfr", year=solved.tfr_year, tfr=solved.highest_tfr))
    if not (solved.by_migrants or solved.by_fertility):
        says.append(words("vision_goal_only_both" if solved.trade_off else "vision_goal_beyond"))
    return says


def against_goal(area: Area, solved: SolvedGoal) -> list[str]:
    """Whether each of the user's paths meets the goal."""
    says = []
    for name in area.scenarios:
        path, named = area.paths[name], {"name": area.label(name), "year": solved.year}
        if solved.year not in path.years:
            says.append(area.words("vision_own_ends_before", **named))
            continue
        count = path.count(solved.year)
        gap = count - round(solved.population)
        key = "vision_own_short" if gap < 0 else "vision_own_above" if gap else "vision_own_meets"
        says.append(area.words(key, count=count, gap=abs(gap), **named))
    return says


def settings_lines(code: str, solved: SolvedGoal, solutions: dict[str, Solution]) -> str:
    """Scenarios that run the solutions forward."""
    lines = ["scenarios:"]
    for name, solution in solutions.items():
        lines += [f"  {name}:", "    local:", f'      "{code}":']
        if solution.tfr is not None:
            lines.append(f"        tfr: {{{solved.tfr_year}: {round(solution.tfr, 8)}}}")
        if solution.per_year:
            lines.append(
                f"        added_migrants: [{{years: {list(solved.years)}, ages:"
                f" {list(solved.ages)}, per_year: {round(solution.per_year, 4)}}}]"
            )
    return "\n".join(lines)
