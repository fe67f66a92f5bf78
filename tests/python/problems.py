"""Problems with known answers."""

from typing import Any

import numpy as np
import scipy.sparse as sp

import isotrope

SPRING = 1e6 * (1 + 0.1j)


def hamiltonian(rng: np.random.Generator, n: int) -> Any:
    a, g, q = rng.standard_normal((3, n, n))
    return np.block([[a, g + g.T], [q + q.T, -a.T]])


def palindromic(n: int = 120) -> tuple[Any, Any]:
    """Sparse and real, with an A1 that is not symmetric."""
    a1 = sp.diags([1, np.arange(n - 1) % 2 / 2], [0, 1], (n, n))
    return sp.diags([1, 6 + np.arange(n), 1], [-1, 0, 1], (n, n)), a1


def chain(form: Any = np.array, springs: int = 4) -> isotrope.Cell:
    """Masses of 1 kg between damped springs."""
    stretch = np.diff(np.eye(springs + 1), axis=0)
    return isotrope.Cell(period=1, stiffness=form(SPRING * stretch.T @ stretch), left=[0], right=[springs],
                         mass=form(np.diag([0.5, *[1] * (springs - 1), 0.5])))


def chain_step(hz: Any) -> Any:
    """The ratio of the displacements of two neighbouring masses, in the wave that decays towards +z."""
    half = 1 - (2 * np.pi * np.asarray(hz)) ** 2 / (2 * SPRING)
    root = half + np.sqrt(half**2 - 1)
    return np.where(abs(root) < 1, root, 1 / root)


def distance(found: Any, expected: Any) -> float:
    """Between two sets of as many values."""
    gaps = abs(np.subtract.outer(found, expected))
    return float(max(gaps.min(0).max(), gaps.min(1).max())) if len(found) == len(expected) else np.inf
