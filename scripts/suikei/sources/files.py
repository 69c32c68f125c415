"""A file as sheets of cells. Its first bytes say what kind of file it is."""

from pathlib import Path

from suikei.errors import InputError
from suikei.language import term
from suikei.sources import text_file, workbook
from suikei.sources.sheet import MAX_FILE_BYTES, Sheet, require_few_cells, require_small_unpacked


def read_sheets(path: Path) -> list[Sheet]:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(
            "{path}: cannot be read ({reason}). Check the path.",
            path=path,
            reason=term(error.strerror),
        ) from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            "{path}: is larger than {most} MB, which is the limit. Keep only the table that "
            "is needed.",
            path=path,
            most=MAX_FILE_BYTES // 10**6,
        )
    if data.startswith((workbook.ZIPPED, workbook.BINARY)):
        return workbook.read(path, data)
    if data.startswith(b"PAR1"):
        return [_parquet(path, data)]
    return [text_file.read(path, data)]


def _parquet(path: Path, data: bytes) -> Sheet:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        about = file.metadata
        require_few_cells(path, about.num_rows * about.num_columns, about.num_columns)
        groups = map(about.row_group, range(about.num_row_groups))
        require_small_unpacked(path, sum(group.total_byte_size for group in groups))
        if any(pa.types.is_nested(kind) for kind in file.schema_arrow.types):
            raise InputError(
                "{path}: has a column of lists or records. Give a flat table.", path=path
            )
        columns = file.read(use_threads=False).to_pydict()
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(
            "{path}: the Parquet file is damaged ({error}). Write it again.", path=path, error=error
        ) from None
    rows = [
        ["" if cell is None or cell != cell else cell for cell in row]  # NaN is empty too
        for row in zip(*columns.values(), strict=True)
    ]
    return Sheet(str(path), "", [list(columns), *rows])
