"""Arrays with their labels: the form in which steps hand assumptions and results on."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.errors import InputError
from suikei.language import _, term
from suikei.tables.metadata import Metadata
from suikei.tables.tidy import (
    axes_of,
    labels,
    read_table,
    source_of,
    to_array,
    to_table,
    with_source,
    write_table,
)


@dataclass(frozen=True)
class Cube:
    """One or more arrays over the same labelled axes. Stored, it is a tidy table."""

    axes: dict[str, list[Any]]
    values: dict[str, Array]
    attrs: dict[str, Any] = field(default_factory=dict)  # metadata.py's records, as stored

    def __getitem__(self, name: str) -> Array:
        return self.values[name]

    def select(self, **chosen: Any) -> "Cube":
        """The part with these labels, in this order."""
        values = self.values
        for key, wanted in chosen.items():
            if wanted == self.axes[key]:
                continue
            if lacking := [label for label in wanted if label not in self.axes[key]]:
                raise InputError(
                    "{source} has no {key} {label}. Build it again from the same base and "
                    "settings.",
                    source=self.attrs.get("source", _("a table")),
                    key=term(key),
                    label=term(lacking[0]),
                )
            positions = [self.axes[key].index(label) for label in wanted]
            axis = list(self.axes).index(key)
            values = {name: array.take(positions, axis) for name, array in values.items()}
        return Cube(self.axes | chosen, values, self.attrs)

    def with_metadata(self, record: Metadata) -> "Cube":
        return replace(self, attrs=self.attrs | record.stored())

    @property
    def stored_metadata(self) -> dict[str, Any]:
        """Its records, without the name of the file that it was read from."""
        return {key: value for key, value in self.attrs.items() if key != "source"}

    def table(self) -> pd.DataFrame:
        table = to_table(self.axes, **self.values)
        table.attrs = self.stored_metadata
        return table

    def write(self, path: Path) -> None:
        write_table(self.table(), path)

    @classmethod
    def of(cls, table: pd.DataFrame) -> "Cube":
        """Columns of decimals are the values; the others are the axes, in their order."""
        # pandas would copy all of the metadata with every column that is taken.
        attrs, table = dict(table.attrs), with_source(table.copy(deep=False), source_of(table))
        measures = [name for name in table if table[name].dtype.kind == "f"]
        if table.empty or not measures:
            raise InputError("{source} holds no figures. Build it again.", source=source_of(table))
        keys = [name for name in table if name not in measures]
        figures = {name: table[name].to_numpy(dtype=float, copy=True) for name in measures}
        axes = _axes_in_order(table, keys)
        if axes and not any(np.isnan(each).any() for each in figures.values()):
            shape = [len(values) for values in axes.values()]
            return cls(axes, {name: each.reshape(shape) for name, each in figures.items()}, attrs)
        axes = axes_of(table, *keys)
        return cls(axes, {name: to_array(table, name, axes) for name in measures}, attrs)

    @classmethod
    def read(cls, path: Path, measures: Sequence[str] | None = None) -> "Cube":
        """All of a stored table, or just some of its measures."""
        return cls.of(read_table(path, measures))


def _axes_in_order(table: pd.DataFrame, keys: list[str]) -> dict[str, list[Any]] | None:
    """Those of a table that has each cell once, in the order in which a cube writes them. To see
    that is many times quicker than to place every row by its labels."""
    axes, span = {}, len(table)
    for key in keys:
        column = table[key].array
        codes = column.codes if isinstance(column, pd.Categorical) else np.asarray(column)
        run = int(np.argmax(codes[:span] != codes[0])) or span  # of rows with one label
        if span % run or (codes.reshape(-1, span // run, run) != codes[:span:run, None]).any():
            return None
        axes[key] = labels(table[:span:run], key)
        if axes[key] != column[:span:run].tolist():
            return None
        span = run
    return axes if span == 1 else None
