"""What a check reports, and the figures that it works out on the way."""

from dataclasses import dataclass

import numpy as np
from numpy.testing import assert_allclose

from suikei import notes
from suikei.checks.ranges import Judge
from suikei.errors import InputError
from suikei.language import localised
from suikei.tables.tidy import to_table


def named(source, axes, **columns):
    table = to_table(axes, **{name: np.asarray(values, float) for name, values in columns.items()})
    table.attrs["source"] = source
    return table


def messages(check):
    """What a check reports to a new judge: each fault, and each warning after its name."""
    judge = Judge()
    with notes.collected() as noted:
        try:
            check(judge)
        except InputError:
            if not judge.faults:
                raise
    warnings = [f"{warning['name']}: {warning['message']}" for warning in noted.warnings]
    return [localised(text) for text in (*judge.faults, *warnings)]


@dataclass
class Figure:
    source: str
    values: np.ndarray
    axes: dict

    def has(self, source, values, **axes):
        assert (self.source, list(self.axes.items())) == (source, list(axes.items()))
        shape = [len(labels) for labels in axes.values()]
        assert_allclose(np.reshape(self.values, shape), np.broadcast_to(values, shape), atol=1e-12)


class Figures(Judge):
    """The figures that a check works out, by name, to compare with a plain calculation.
    test_bounds.py tries which of them are warned of."""

    def __init__(self, check):
        super().__init__()
        self.cases = {}
        check(self)

    def __call__(self, limits, source, values, **axes):
        figure = Figure(localised(source), values, {key: list(axes[key]) for key in axes})
        self.cases.setdefault(localised(limits.what), []).append(figure)

    def __getitem__(self, what):
        (figure,) = self.cases[what]
        return figure

    def __contains__(self, what):
        return what in self.cases
