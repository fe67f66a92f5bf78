"""The library's messages in Python's terms: keywords for the program's flags, and indices from 0."""

import re
import sys
import warnings
from types import FrameType

from . import errors

FLAG = re.compile(r"(?<![^\s(])--([a-z]+(?:-[a-z]+)*)(?![\w/-]|\.\w)")
SWITCHES = {"allow_unstable", "discrete", "error_estimates", "exact_residuals", "limiting", "resume"}
ENTRY = re.compile(r"\b(?:at|in) row (\d+), column (\d+)")
ROW = re.compile(r"^(a receiver is at row |on row )(\d+)")


def keyword_for(flag: re.Match[str]) -> str:
    name = flag[1].replace("-", "_")
    if name.startswith("no_"):
        return f"{name.removeprefix('no_')}=False"
    return f"{name}=True" if name in SWITCHES else f"`{name}`"


def reworded(message: str) -> str:
    message = FLAG.sub(keyword_for, message.replace("--check-mesh", "`mesh_check`"))
    message = ENTRY.sub(lambda at: f"at index ({int(at[1]) - 1}, {int(at[2]) - 1})", message)
    return ROW.sub(lambda at: f"{at[1]}{int(at[2]) - 1}", message)


def error_from(kind: str, message: str) -> errors.Error:
    """The extension raises what this returns."""
    error: errors.Error = getattr(errors, kind)(reworded(message))
    return error


def warn(messages: tuple[str, ...], converged: bool) -> None:
    """At the line outside this package from which the call came."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    category = errors.ResultWarning if converged else errors.ConvergenceWarning
    warnings.warn("\n".join(messages) or "the result has not converged", category, stacklevel=level)
