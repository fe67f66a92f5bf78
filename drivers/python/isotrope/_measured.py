"""Measurements as the library takes them, which is as files."""

import csv
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from ._arrays import real_list
from .errors import InputError
from .files import PathLike, encoded_path

# A file, or the columns of a table by their headings; or several of either.
Table: TypeAlias = PathLike | Mapping[str, ArrayLike]
Measured: TypeAlias = Table | Sequence[Table]


def write_table(path: str, table: Any) -> None:
    """A NaN leaves its cell empty."""
    columns = {heading: real_list(f"measured[{heading!r}]", values) for heading, values in table.items()}
    if len(set(map(len, columns.values()))) != 1:
        raise InputError("measured must have columns, all of one length")
    with open(path, "w", newline="", encoding="utf-8") as file:
        rows = ([x if x == x else "" for x in row] for row in zip(*columns.values()))
        csv.writer(file).writerows([columns, *rows])


@contextmanager
def measured_files(measured: Measured) -> Iterator[list[bytes]]:
    tables: list[Any] = list(measured) if isinstance(measured, list | tuple) else [measured]
    if not any(hasattr(table, "items") for table in tables):
        yield [encoded_path("measured", table) for table in tables]
        return
    with tempfile.TemporaryDirectory() as folder:
        for k, table in enumerate(tables):
            if hasattr(table, "items"):
                tables[k] = os.path.join(folder, f"measured{k or ''}.csv")
                write_table(tables[k], table)
        yield [encoded_path("measured", table) for table in tables]
