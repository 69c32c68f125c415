"""Rates of small populations, drawn toward what larger ones show."""

from suikei.arrays import Array, ratio
from suikei.methods.axes import AGE, nation


def pooled(events: Array, people: Array, prior_people: float) -> Array:
    """Rates by (..., age, region). Each cell gains `prior_people` at the nation's rate for its age,
    times its region's level over all ages."""
    national = ratio(nation(events), nation(people))
    expected = (national * people).sum(axis=AGE, keepdims=True)
    level = ratio(events.sum(axis=AGE, keepdims=True), expected, 1)
    return (events + prior_people * national * level) / (people + prior_people)
