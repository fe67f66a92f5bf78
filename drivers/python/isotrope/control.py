"""Riccati equations, optimal feedback and H∞, for real or complex matrices.

There are n states, m inputs and p outputs. With one input, `b`, `cross` and `d` may be vectors, and with one
output, `c` and `d`. Where there is no solution, a SolveError says why.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._arrays import Complexes, MatrixLike, Scalars, matrices, numbers
from ._result import Record, Result, finished


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Regulator(Result):
    """An optimal state feedback.

    feedback : (m, n) F of u = −Fx.
    poles : The finite eigenvalues of the closed loop (A − BF, E).
    residual : Of the Riccati equation, relative to its terms, or else of the deflating subspace.
    """

    feedback: Scalars
    poles: Complexes
    residual: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RiccatiSolution(Regulator):
    """The stabilising solution, with its feedback.

    x : (n, n) Exactly Hermitian.
    condition : An estimate of how much a relative change of the data is magnified in X.
    limiting : Whether a pole is on the boundary of stability. X is then the limit of stabilising solutions.
    """

    x: Scalars
    condition: float
    newton_steps: int
    limiting: bool


class StateSpace(NamedTuple):
    """ẋ = Ax + Bu, y = Cx + Du."""

    a: Scalars
    b: Scalars
    c: Scalars
    d: Scalars

    def __repr__(self) -> str:
        return f"StateSpace(states={len(self.a)}, inputs={self.d.shape[1]}, outputs={len(self.d)})"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HinfNorm(Result):
    """The largest gain of a system.

    norm : The largest singular value of the transfer function over all frequencies.
    peak : Where it is reached, in rad/s. It may be infinite, and for a complex system negative.
    levels : The eigenvalue problems that it took.
    """

    norm: float
    peak: float
    levels: int


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HinfDesign(Result):
    """An H∞ controller.

    controller : The central controller u = Ky. It has the plant's order, or less very near the optimum.
    gamma : The level that it meets.
    optimal_gamma : The upper end of the bracket of the least level that any controller meets.
    closed_loop_norm : The H∞ norm from disturbances to errors, measured afterwards.
    levels : Those that were tried.
    regularization : For a singular problem, the relative size of the weights that were added. Otherwise 0.
    """

    controller: StateSpace
    gamma: float
    optimal_gamma: float
    closed_loop_norm: float
    levels: int
    regularization: float


def _column(name: str, value: MatrixLike) -> Scalars:
    array = numbers(name, value)
    return array[:, None] if array.ndim == 1 else array


def _solve_lq(solver: Callable[[Record], Record], a: MatrixLike, b: MatrixLike, q: MatrixLike, r: MatrixLike,
              cross: MatrixLike | None, descriptor: MatrixLike | None, structure_tolerance: float) -> Record:
    given: dict[str, Any] = dict(a=a, b=_column("b", b), q=q, r=r)
    if cross is not None:
        given["cross"] = _column("cross", cross)
    if descriptor is not None:
        given["descriptor"] = descriptor
    return solver(dict(cross=None, descriptor=None, structure_tolerance=structure_tolerance)
                  | matrices(**given))


def care(a: MatrixLike, b: MatrixLike, q: MatrixLike, r: MatrixLike, *, cross: MatrixLike | None = None,
         descriptor: MatrixLike | None = None, structure_tolerance: float = 1e-12) -> RiccatiSolution:
    """The stabilising X of Q + AᴴXE + EᴴXA − (EᴴXB + S)R⁻¹(EᴴXB + S)ᴴ = 0.

    a, q : (n, n) Q is Hermitian, and need not be semidefinite.
    b, cross : (n, m) B, and S or zero.
    r : (m, m) Hermitian and nonsingular.
    descriptor : (n, n) A nonsingular E, or the identity.
    structure_tolerance : How far Q and R may be from Hermitian, relative to their entries.

    >>> isotrope.care([[0, 1], [0, 0]], [0, 1], np.diag([1, 2]), 1).x
    array([[2., 1.],
           [1., 2.]])
    """
    return finished(RiccatiSolution,
                    _solve_lq(_core.care, a, b, q, r, cross, descriptor, structure_tolerance))


def dare(a: MatrixLike, b: MatrixLike, q: MatrixLike, r: MatrixLike, *, cross: MatrixLike | None = None,
         descriptor: MatrixLike | None = None, structure_tolerance: float = 1e-12) -> RiccatiSolution:
    """The stabilising X of AᴴXA − EᴴXE − (AᴴXB + S)(R + BᴴXB)⁻¹(AᴴXB + S)ᴴ + Q = 0.

    The arguments are those of `care`, but A and R may be singular.

    >>> isotrope.dare(1, 1, 1, 2).x
    array([[2.]])
    """
    return finished(RiccatiSolution,
                    _solve_lq(_core.dare, a, b, q, r, cross, descriptor, structure_tolerance))


def lqr(a: MatrixLike, b: MatrixLike, q: MatrixLike, r: MatrixLike, *, cross: MatrixLike | None = None,
        descriptor: MatrixLike | None = None, structure_tolerance: float = 1e-12) -> Regulator:
    """The optimal stabilising feedback u = −Fx for Eẋ = Ax + Bu.

    The arguments are those of `care`, but R is positive semidefinite, and E and R may be singular.

    >>> isotrope.lqr([[0, 1], [0, 0]], [0, 1], np.diag([1, 2]), 1).feedback
    array([[1., 2.]])
    """
    return finished(Regulator, _solve_lq(_core.lqr, a, b, q, r, cross, descriptor, structure_tolerance))


def _system(a: MatrixLike, b: MatrixLike, c: MatrixLike, d: MatrixLike) -> dict[str, Any]:
    inputs, outputs, through = _column("b", b), np.atleast_2d(numbers("c", c)), numbers("d", d)
    shape = len(outputs), inputs.shape[-1] if inputs.ndim else 1
    if through.ndim == 0 and through == 0:
        through = np.zeros(shape)
    elif through.ndim == 1:
        through = through[:, None] if shape[1] == 1 else through[None]
    return matrices(a=a, b=inputs, c=outputs, d=through)


def hinf_norm(a: MatrixLike, b: MatrixLike, c: MatrixLike, d: MatrixLike = 0, *, tolerance: float = 1e-10,
              allow_unstable: bool = False, discrete: bool = False) -> HinfNorm:
    """The H∞ norm of C(sI − A)⁻¹B + D.

    a, b, c, d : (n, n), (n, m), (p, n) and (p, m), or 0 for no D.
    tolerance : No gain exceeds the result by more than this part of it.
    allow_unstable : Accept unstable poles. The result is then the L∞ norm.
    discrete : The system is x(k+1) = Ax(k) + Bu(k). `peak` is then in radians a step.

    >>> round(isotrope.hinf_norm([[0, 1], [-1, -0.2]], [0, 1], [1, 0]).norm, 4)
    5.0252
    """
    arguments = dict(_system(a, b, c, d), tolerance=tolerance, allow_unstable=allow_unstable,
                     discrete=discrete)
    return finished(HinfNorm, _core.hinf_norm(arguments))


def hinf_design(a: MatrixLike, b: MatrixLike, c: MatrixLike, d: MatrixLike, *, controls: int,
                measurements: int, gamma: float | None = None, tolerance: float = 1e-10) -> HinfDesign:
    """The central H∞ controller of a plant.

    a, b, c, d : (n, n), (n, m), (p, n) and (p, m). If D's block from controls to errors lacks full column
        rank, or that from disturbances to measurements full row rank, small weights are added.
    controls, measurements : So many last inputs and outputs. The others are disturbances and errors.
    gamma : The level to design for. By default 0.1% above the optimum, or more if rounding demands it.
    tolerance : The relative width to which the optimal level is bracketed.

    >>> d = [[0, 0, 0], [0, 0, 1], [0, 1, 0]]
    >>> design = isotrope.hinf_design(0, [[1, 0, 1]], [[1], [0], [1]], d, controls=1, measurements=1)
    >>> round(design.optimal_gamma, 4), design.controller
    (1.4142, StateSpace(states=1, inputs=1, outputs=1))
    """
    record = _core.hinf_design(dict(_system(a, b, c, d), controls=controls, measurements=measurements,
                                    gamma=gamma, tolerance=tolerance))
    return finished(HinfDesign, dict(record, controller=StateSpace(**record["controller"])))
