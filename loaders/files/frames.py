"""pandas frames, and Parquet files by way of them, as the grid that `to_csv` would write."""

from __future__ import annotations

import io
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from loaders.base.limits import MOST_BYTES, refusal
from loaders.files.grid import Grid, Integers, as_text, check_size, from_columns


def frame_grid(frame: pd.DataFrame | pd.Series[Any], file: str) -> Grid:
    """The frame with its index as the first columns. Rows are counted from 1, after the header."""
    if isinstance(frame, pd.Series):
        frame = frame.to_frame()
    if not isinstance(frame, pd.DataFrame):
        raise refusal(file, f"expected a pandas frame, not {type(frame).__name__}")
    index = frame.index
    columns: list[tuple[Any, Any]] = [
        (name, index.get_level_values(level)) for level, name in enumerate(index.names)
    ]
    columns += list(frame.items())
    encoded = (_encoded(heading, values) for heading, values in columns)
    grid = from_columns(file, encoded, (len(frame) + 1, len(columns)))
    return replace(grid, rows=grid.rows - 1, columns=np.maximum(grid.columns - index.nlevels, 0))


def _encoded(heading: Any, values: Any) -> tuple[Integers, list[str]]:
    try:
        codes, distinct = pd.factorize(values)
    except (TypeError, NotImplementedError):
        codes, distinct = pd.factorize(np.array(list(map(_cell, values)), object))
    heading = heading[-1] if isinstance(heading, tuple) else heading
    texts = [cell if type(cell) is str else _cell(cell) for cell in distinct.tolist()]
    return np.append(0, codes + 2), [as_text(heading), "", *texts]


def _cell(value: Any) -> str:
    """A list in a cell is written as a form writes one."""
    if isinstance(value, list | tuple | np.ndarray):
        return ";".join(map(as_text, value)) + ";" if len(value) else ""
    return as_text(value)


def parquet_grid(data: bytes, file: str) -> Grid:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        cause = "Parquet needs pyarrow: install stablelattice with its extra `parquet`"
        raise refusal(file, cause) from None
    try:
        parquet = pyarrow.parquet.ParquetFile(io.BytesIO(data))
        about = parquet.metadata
        check_size(file, about.num_rows, about.num_columns)
        if (
            sum(about.row_group(n).total_byte_size for n in range(about.num_row_groups))
            > MOST_BYTES
        ):
            raise refusal(file, f"would unpack past the limit of {MOST_BYTES // 1024**3} GiB")
        return frame_grid(parquet.read().to_pandas(integer_object_nulls=True), file)
    except (pyarrow.ArrowException, OSError) as error:
        raise refusal(file, f"not a Parquet file that can be read ({error})") from None
