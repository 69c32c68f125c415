"""The baseline's households, and the old who live alone."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from suikei.methods.headship import CAUSES, MEASURES
from suikei.publish import drawings, household_tables, parts
from suikei.publish.drawings import Line
from suikei.publish.household_counts import CHANGES
from suikei.publish.layout import Block, Charts, Page, Text
from suikei.publish.sheets import TWO_DECIMALS, WHOLE, PageTable
from suikei.publish.vision.area import Area

_COLOURS = drawings.BLUE, drawings.GREEN, drawings.ORANGE, drawings.RED


def pages(area: Area, households: pd.DataFrame | None) -> Iterator[Page]:
    """One, if the area has households."""
    words, code = area.words, area.vision.code
    if households is None:
        return
    own = households[(households["region"] == code) & households["year"].isin(area.years)]
    if len(own) < 2:
        return
    first, last = own.iloc[0], own.iloc[-1]
    names = [words(f"sheet_{measure}") for measure in (*MEASURES, "household_members")]
    table = PageTable(
        [[words("year"), *names]],
        parts.labelled([[y] for y in own["year"]], own[[*MEASURES, "mean_size"]].to_numpy(float)),
        [WHOLE] * len(MEASURES) + [TWO_DECIMALS],
    )
    lead = words(
        "vision_households",
        base=first["year"],
        year=last["year"],
        before=first["households"],
        after=last["households"],
        old_before=first["one_person_65"],
        old_after=last["one_person_65"],
    )
    causes = {cause: last[column] for cause, column in zip(CAUSES, CHANGES, strict=True)}
    lines = [Line(i + 1, names[i], colour) for i, colour in enumerate(_COLOURS)]
    notes = [words("vision_note_households"), household_tables.summary(own, words)]
    blocks: list[Block] = [
        Text(lead, "lead"),
        Text(words("vision_households_causes", **causes)),
        Charts([partial(drawings.trend, table, lines, words("vision_title_households"))], 20),
        Text(words("vision_in_households"), "unit"),
        table,
    ]
    if rows := household_tables.beside_official(households, words)[1]:
        year, ours, theirs = rows[-1][:3]
        blocks.append(Text(words("vision_households_ipss", year=year, ours=ours, theirs=theirs)))
    yield area.page("households", [*blocks, Text(words.joined(notes), "note")])
