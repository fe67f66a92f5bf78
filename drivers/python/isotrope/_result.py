"""What all results share."""

from dataclasses import dataclass, fields
from typing import Any, TypeAlias, TypeVar

import numpy as np

from ._messages import reworded, warn

# A struct of the library, as the extension gives it.
Record: TypeAlias = dict[str, Any]
SomeResult = TypeVar("SomeResult", bound="Result")


def summary(value: object) -> str:
    """On one line: a few entries of a vector, and only the shape of a matrix."""
    if isinstance(value, np.ndarray):
        if value.ndim > 1:
            return f"{' × '.join(map(str, value.shape))} {value.dtype}"
        shown: Any = [*value[:3], ..., value[-1]] if len(value) > 6 else value
        text = ", ".join("…" if x is ... else summary(x.item()) for x in shown)
        return f"[{text}]" + (f" ({len(value)})" if len(value) > 6 else "")
    if isinstance(value, float | complex):
        return f"{value:.6g}"
    if isinstance(value, Fields):
        return type(value).__name__
    return repr(value)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fields:
    """Prints a line for each field that holds something."""

    def __repr__(self) -> str:
        values = {field.name: getattr(self, field.name) for field in fields(self) if field.repr}
        filled = {name: value for name, value in values.items() if not is_blank(value)}
        width = max(map(len, filled), default=0)
        return "\n".join([type(self).__name__,
                          *(f"  {name:>{width}}: {summary(value)}" for name, value in filled.items())])


def is_blank(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.size == 0 or (value.dtype.kind in "fc" and bool(np.isnan(value).all()))
    return value is None or (isinstance(value, tuple | str) and not value)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Fields):
    """Every result derives from this, and can be pickled.

    converged : False if any part of the result cannot be trusted.
    warnings : Which part, and why; or what else there is to know.
    """

    converged: bool
    warnings: tuple[str, ...]


def finished(kind: type[SomeResult], record: Record) -> SomeResult:
    """The result with these fields. A doubtful one raises a warning."""
    messages = tuple(map(reworded, record["warnings"]))
    if messages or not record["converged"]:
        warn(messages, record["converged"])
    return kind(**dict(record, warnings=messages))
