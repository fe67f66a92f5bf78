"""What the results of an Analysis share. The library gives a list of points, and users get arrays."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._arrays import Reals, Scalars, Truths
from ._messages import reworded
from ._result import Record, Result
from .cell import Parameter


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Run(Result):
    """What a call of an Analysis did.

    unknowns : Those of the cell without its right face.
    factorizations : Of full size, in this call.
    read_seconds : The time that went into reading, assembling and distributing the cell.
    parameter : The cell's last change by `with_`, which labels the run in a report or a plot.
    """

    unknowns: int
    ranks: int
    factorizations: int
    read_seconds: float = field(repr=False)
    parameter: Parameter | None
    # As the library gave it, and takes it back for a report.
    _record: Record = field(repr=False)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FrequencyRun(Run):
    """A run whose arrays have a row for each of f frequencies. What does not exist is NaN.

    hz : (f,) In the order given.
    point_converged, point_warnings : (f,) A frequency that fails does not cost the others.
    """

    hz: Reals
    point_converged: Truths = field(repr=False)
    point_warnings: tuple[tuple[str, ...], ...] = field(repr=False)


def picked(record: Record, *keys: str) -> Record:
    return {key: record[key] for key in keys}


def columns(items: list[Record], dtype: type, *keys: str) -> dict[str, Scalars]:
    """An array for each key. NumPy turns None into NaN."""
    return {key: np.array([item[key] for item in items], dtype) for key in keys}


def run_fields(record: Record, parameter: Parameter | None) -> Record:
    shared = picked(record, "converged", "warnings", "unknowns", "ranks", "factorizations", "read_seconds")
    return dict(shared, parameter=parameter, _record=record)


def frequency_fields(record: Record, parameter: Parameter | None) -> Record:
    points = record["points"]
    return dict(run_fields(record, parameter), **columns(points, float, "hz"),
                point_converged=columns(points, bool, "converged")["converged"],
                point_warnings=tuple(tuple(map(reworded, point["warnings"])) for point in points))


def padded(rows: list[list[Any]], dtype: type, blank: Any) -> Scalars:
    """Rows of unequal length as one array."""
    width = max(map(len, rows), default=0)
    return np.array([row + [blank] * (width - len(row)) for row in rows], dtype).reshape(len(rows), width)
