"""Tidy tables: storing them, and turning them into arrays and back, always by label."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from suikei.arrays import Array
from suikei.errors import InputError
from suikei.language import _, term
from suikei.tables.files import as_text, written_whole
from suikei.tables.geography import is_town
from suikei.tables.metadata import Metadata, Provenance
from suikei.tables.places import cell_of

# Arrow's own allocator holds on to memory that NumPy could use, and fresh memory is slow to get.
pa.set_memory_pool(pa.system_memory_pool())

FORMAT_VERSION = 1
SEXES = ["male", "female"]
NATIONALITIES = ["japanese", "foreign"]
TOTAL = "total"  # a nationality or a sex that the publisher does not split

# In memory `age` is a whole number. Files hold `unknown` and an empty cell for these two.
UNKNOWN_AGE = -1
NO_AGE = -2

TEXT_KEYS = ["variant", "region", "origin", "destination", "nationality", "sex"]
KEYS = ["variant", "year", "month", *TEXT_KEYS[1:], "order", "age"]

_ADD_THE_ROWS = _("Add the rows, or download the part of the table that is missing")

# Labels along each axis of an array, in the array's order.
Axes = Mapping[str, Any]
# Ingested tables, by the input that each serves as.
Inputs = Mapping[str, pd.DataFrame]


def write_table(table: pd.DataFrame, path: Path) -> None:
    """Write CSV or Parquet, by the ending. Parquet also keeps `table.attrs`."""
    if path.suffix.lower() not in (".csv", ".parquet"):
        raise InputError("{path}: the output must end in .csv or .parquet. Rename it.", path=path)
    if "age" in table and (table["age"] < 0).any():
        words = {UNKNOWN_AGE: "unknown", NO_AGE: None}
        ages = {age: words.get(age, str(age)) for age in table["age"].unique()}
        table = table.assign(age=table["age"].map(ages))
    with written_whole(path) as scratch:
        if path.suffix.lower() == ".csv":
            _for_csv(table).to_csv(scratch, index=False, lineterminator="\n", float_format="%.15g")
            return
        arrow = pa.table({name: pa.array(table[name]) for name in table})
        keys = [name for name in table if table[name].dtype.kind != "f"]
        with (
            scratch.open("wb") as file,
            pq.ParquetWriter(file, arrow.schema, store_schema=False, use_dictionary=keys) as writer,
        ):
            writer.write_table(arrow)
            writer.add_key_value_metadata(
                {
                    "suikei_format_version": str(FORMAT_VERSION),
                    "suikei": json.dumps(table.attrs, sort_keys=True),
                }
            )


def _for_csv(table: pd.DataFrame) -> pd.DataFrame:
    texts = {name: table[name].map(as_text) for name in table if table[name].dtype.kind == "O"}
    if notice := Provenance.of(table).notice:
        table = table.assign(note=notice)
    return table.assign(**texts).rename(columns=as_text)


def read_table(path: Path, measures: Sequence[str] | None = None) -> pd.DataFrame:
    """Read a Parquet table that a step wrote. Text keys come back as categoricals."""
    try:
        with path.open("rb") as file:
            metadata = pq.read_metadata(file)
            keys = [name for name in metadata.schema.names if name in TEXT_KEYS]
            columns = measures and [
                name for name in metadata.schema.names if name in (*KEYS, *measures)
            ]
            parquet = pq.ParquetFile(
                file, read_dictionary=keys, pre_buffer=False, buffer_size=2**20
            )
            arrow = parquet.read(columns, use_threads=False)
    except pa.ArrowException as error:
        raise InputError(
            "{path}: not a Parquet table. Pass it through scripts/ingest.py first, or delete "
            "it and run again if an earlier step wrote it.",
            path=path,
        ) from error
    stored = metadata.metadata or {}
    if (version := int(stored.get(b"suikei_format_version", FORMAT_VERSION))) > FORMAT_VERSION:
        raise InputError(
            "{path}: format version {version} is newer than ours. Upgrade suikei.",
            path=path,
            version=version,
        )
    table = arrow.to_pandas(use_threads=False, split_blocks=True)
    if "age" in table and table["age"].dtype.kind != "i":
        ages = table["age"].replace("unknown", str(UNKNOWN_AGE)).fillna(str(NO_AGE))
        table["age"] = ages.astype(int)
    table.attrs = {"source": str(path)} | json.loads(stored.get(b"suikei", "{}"))
    return table


def labels(table: pd.DataFrame, key: str) -> list[Any]:
    """A key's distinct values: sexes and nationalities in their usual order, the rest sorted."""
    usual = [*SEXES, *NATIONALITIES, TOTAL] if key in ("sex", "nationality") else []
    found = table[key].unique().tolist()
    return [label for label in usual if label in found] + sorted(set(found) - set(usual))


def axes_of(table: pd.DataFrame, *keys: str) -> dict[str, list[Any]]:
    return {key: labels(table, key) for key in keys}


def to_array(table: pd.DataFrame, column: str, axes: Axes, fill: float | None = None) -> Array:
    """One column as an array. Rows with other labels are left out.

    A doubled row is an error. So is a missing or empty one, unless `fill` is given.
    """
    shape = tuple(len(values) for values in axes.values())
    size, (cells, inside) = int(np.prod(shape)), _cells(table, axes)
    figures = table[column].to_numpy(dtype=float)
    wanted = inside & ~np.isnan(figures)
    count = np.bincount(cells[wanted], minlength=size)
    _refuse(table, column, axes, count > 1, _("is given more than once"), _("Keep one of each"))
    if fill is None:
        _refuse(table, column, axes, count == 0, _("is missing"), _ADD_THE_ROWS)
    result = np.full(size, fill or 0.0)
    result[cells[wanted]] = figures[wanted]
    return result.reshape(shape)


def sum_to_array(table: pd.DataFrame, column: str, axes: Axes) -> Array:
    """A column without gaps, added up over the keys that are not axes. NaN where no row is."""
    shape, (cells, inside) = [len(values) for values in axes.values()], _cells(table, axes)
    figures, size = table[column].to_numpy(dtype=float)[inside], int(np.prod(shape))
    sums, count = (np.bincount(cells[inside], weights, size) for weights in (figures, None))
    return np.where(count > 0, sums, np.nan).reshape(shape)


def to_table(axes: Axes, **columns: Array) -> pd.DataFrame:
    """Arrays over the same axes as one long table."""
    shape = tuple(len(values) for values in axes.values())
    data: dict[str, Any] = {}
    for axis, (key, values) in enumerate(axes.items()):
        along = [-1 if other == axis else 1 for other in range(len(shape))]
        if isinstance(values[0], str):
            codes = np.arange(len(values), dtype=np.int16).reshape(along)
            data[key] = pd.Categorical.from_codes(np.broadcast_to(codes, shape).ravel(), values)
        else:
            data[key] = np.broadcast_to(np.array(values, np.int32).reshape(along), shape).ravel()
    for name, array in columns.items():
        data[name] = np.broadcast_to(array, shape).ravel()
    return pd.DataFrame(data, copy=False)


def source_of(table: pd.DataFrame) -> str:
    """The file that a table came from, for messages."""
    return str(table.attrs.get("source", _("the table")))


def with_metadata(table: pd.DataFrame, *records: Metadata) -> pd.DataFrame:
    """The table, with these records in place of any that it had."""
    table.attrs = {key: value for record in records for key, value in record.stored().items()}
    return table


def update_metadata(table: pd.DataFrame, record: Metadata) -> None:
    """Set one record, and keep the table's others."""
    table.attrs |= record.stored()


def with_source(table: pd.DataFrame, source: str) -> pd.DataFrame:
    """A table made from a file's, so that messages still name that file."""
    table.attrs = {"source": source}
    return table


def _cells(table: pd.DataFrame, axes: Axes) -> tuple[np.ndarray, np.ndarray]:
    """Each row's place in the flattened array, and whether it has one."""
    cells, inside = np.zeros(len(table), dtype=np.int64), np.ones(len(table), dtype=bool)
    for key, values in axes.items():
        position = _positions(table[key].array, values)
        inside &= position >= 0
        cells *= len(values)
        cells += position
    return cells, inside


def _positions(column: Any, values: Sequence[Any]) -> np.ndarray:
    """Only the distinct labels are looked up. An empty cell has the code -1."""
    if isinstance(column, pd.Categorical):
        codes, found = column.codes, column.categories.tolist()
    elif column.dtype.kind == "i" and len(column):  # years and ages, which lie close together
        numbers = np.asarray(column)
        codes, found = numbers - numbers.min(), range(numbers.min(), numbers.max() + 1)
    else:
        codes, found = pd.factorize(column)
    place = {label: i for i, label in enumerate(values)}
    return np.array([*(place.get(label, -1) for label in found), -1])[codes]


def _refuse(
    table: pd.DataFrame, column: str, axes: Axes, bad: np.ndarray, fault: str, cure: str
) -> None:
    if not bad.any():
        return
    first = np.unravel_index(bad.argmax(), [len(values) for values in axes.values()])
    years = labels(table, "year") if "year" in table else []
    year = {"year": years[0]} if len(years) == 1 and "year" not in axes else {}
    place = cell_of({key: axes[key][i] for key, i in zip(axes, first, strict=True)} | year)
    more = _(" (and in {count:,} more cells)", count=bad.sum() - 1) if bad.sum() > 1 else ""
    raise InputError(
        "{source}: {column} {fault} for {place}{more}. {cure}.",
        source=source_of(table),
        column=term(column),
        fault=fault,
        place=place,
        more=more,
        cure=cure,
    )


def town_names(census: pd.DataFrame) -> dict[str, str]:
    """By code. A town that the table does not name is called by its code."""
    rows = census.drop_duplicates("region", keep="last")
    names = rows["name"] if "name" in rows else rows["region"]
    return {
        code: name or code
        for code, name in zip(rows["region"], names, strict=True)
        if is_town(code)
    }
