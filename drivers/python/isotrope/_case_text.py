"""A case as a dictionary. It becomes the text of a case file, so that one parser checks both."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from .errors import InputError


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def literal(value: Any, place: str) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Real):
        return str(int(value)) if isinstance(value, Integral) else repr(float(value))
    if isinstance(value, str | os.PathLike):
        return quoted(os.fspath(value))
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return f"[{', '.join(literal(item, place) for item in value)}]"
    raise InputError(f"{place} must be a real number, a string, a path or a list, not "
                     f"{type(value).__name__}. For matrices in memory, use Cell(period=…, stiffness=…, …)")


class CaseText:
    """Each key has a line of its own, by which a message finds its way back to the key."""

    def __init__(self, case: Mapping[str, Any]) -> None:
        if not isinstance(case, Mapping):
            raise InputError(f"the case must be a dictionary, not {type(case).__name__}")
        self._lines: list[str] = []
        self.places: list[str] = []
        tables = {name: value for name, value in case.items() if isinstance(value, Mapping) or (
            isinstance(value, list | tuple) and all(isinstance(item, Mapping) for item in value))}
        self._add_keys({name: value for name, value in case.items() if name not in tables}, "case")
        for name, value in tables.items():
            if isinstance(value, Mapping):
                self._add_table(f"[{quoted(str(name))}]", value, f"case[{name!r}]")
            else:
                for k, table in enumerate(value):
                    self._add_table(f"[[{quoted(str(name))}]]", table, f"case[{name!r}][{k}]")
        self.text = "\n".join(self._lines) + "\n"

    def _add_table(self, heading: str, table: Mapping[str, Any], place: str) -> None:
        self._lines.append(heading)
        self.places.append(place)
        self._add_keys(table, place)

    def _add_keys(self, table: Mapping[str, Any], place: str) -> None:
        for key, value in table.items():
            if value is not None:
                self.places.append(f"{place}[{key!r}]")
                self._lines.append(f"{quoted(str(key))} = {literal(value, self.places[-1])}")


def with_places(message: str, name: str, places: Sequence[str]) -> str:
    """Puts keys in place of the lines of the text called `name`."""
    def place(at: re.Match[str]) -> str:
        return places[int(at[1]) - 1] if at[1] and 0 < int(at[1]) <= len(places) else "case"

    return re.sub(re.escape(name) + r"(?::(\d+)|(?=:))", place, message)
