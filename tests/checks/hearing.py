"""A judge that keeps what it is asked, so that a test can read each figure and try its range."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.testing import assert_allclose

from suikei import notes
from suikei.checks.ranges import ANY, Judge, Range
from suikei.language import localised
from suikei.tables.tidy import to_table

_JUST = 1e-7


def named(source, axes, **columns):
    table = to_table(axes, **{name: np.asarray(values, float) for name, values in columns.items()})
    table.attrs["source"] = source
    return table


def said(check):
    """What a check says to a new judge: each fault, and each warning after its name."""
    judge = Judge()
    with notes.collected() as taken:
        check(judge)
    warnings = [f"{warning['name']}: {warning['message']}" for warning in taken.warnings]
    return [localised(text) for text in (*judge.faults, *warnings)]


@dataclass
class Case:
    limits: Range
    source: str
    values: np.ndarray
    axes: dict

    def has(self, source, values, **axes):
        assert (self.source, list(self.axes.items())) == (source, list(axes.items()))
        shape = [len(labels) for labels in axes.values()]
        assert_allclose(np.reshape(self.values, shape), np.broadcast_to(values, shape), atol=1e-12)
        return self

    def is_judged(self, name, usual, cure, possible=ANY):
        """Tries a figure on either side of each bound. `usual` is as the message shows it."""
        bounds = [
            float(figure.rstrip("%")) / (100 if figure.endswith("%") else 1)
            for figure in re.findall(r"[-+\d.]+%?", usual)
        ]
        low, high = [*bounds, np.inf][:2]
        text = re.escape(f"a.csv: {localised(self.limits.what)} is FIGURE (2020), where {usual}")
        text = f"{text.replace('FIGURE', '[-+0-9.,%]+')} is usual. (?=[A-Z]).*{re.escape(cure)}"
        near = np.add.outer(np.clip([low, high, *possible], -1e6, 1e6), [-_JUST, _JUST])
        for value in near.ravel():
            lines = said(lambda judge, v=value: judge(self.limits, "a.csv", v, year=[2020]))
            if low < value < high:
                assert not lines
            else:
                start = f"{name}: " if possible[0] < value < possible[1] else ""
                assert len(lines) == 1 and re.match(start + text, lines[0]), (value, lines)


class Hearing(Judge):
    """By what each figure is, its cases in the order in which they came."""

    def __init__(self, check):
        super().__init__()
        self.cases = {}
        check(self)

    def __call__(self, limits, source, values, **axes):
        case = Case(limits, localised(source), values, {key: list(axes[key]) for key in axes})
        self.cases.setdefault(localised(limits.what), []).append(case)

    def __getitem__(self, what):
        (case,) = self.cases[what]
        return case

    def __contains__(self, what):
        return what in self.cases
