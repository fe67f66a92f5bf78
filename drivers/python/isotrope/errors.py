"""What Isotrope raises, and how it warns. A message names the place and the cause."""

import numpy as np


class Error(Exception):
    """The base of Isotrope's errors."""


class InputError(Error, ValueError):
    """The input is malformed, lacks the stated structure or is past a limit."""


class SolveError(Error, np.linalg.LinAlgError):
    """The input is valid but there is no result at all: a singular pencil, no stabilising solution."""


class Cancelled(SolveError):
    """What the other ranks raise when `progress` has raised on rank 0."""


class ResultWarning(RuntimeWarning):
    """Something to know about a result, such as that it has few digits. It is in `warnings` too."""


class ConvergenceWarning(ResultWarning):
    """Some part of the result cannot be trusted, and its `converged` is False."""
