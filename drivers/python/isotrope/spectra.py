"""The results of the eigensolvers. An array that was not asked for is empty."""

from dataclasses import dataclass

import numpy as np

from ._arrays import Complexes, Integers, Reals, Scalars
from ._result import Record, Result


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Spectrum(Result):
    """Eigenvalues of a problem of order n.

    values : (k,) The finite ones, with both members of each pair.
    vectors : (n, k) A right eigenvector of norm 1 for each.
    residuals : (k,) Of each value and vector in the original problem, relative to its Frobenius norms.
    error_estimates : (k,) How far each value may be from the true one: absolute, and meant to be too high.
    infinite : The number of infinite eigenvalues.
    restarts : Those that a Krylov method took.
    """

    values: Complexes
    vectors: Complexes
    residuals: Reals
    error_estimates: Reals
    infinite: int
    restarts: int


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ReciprocalSpectrum(Spectrum):
    """Each λ with |λ| ≤ 1 is followed by 1/λ. The pairs nearest the unit circle, or the shift, come first.

    Zero eigenvalues are left out: they are as many as the infinite ones.

    forced : So many last values are their own reciprocals: the 1 and −1 of an odd anti-palindromic problem.
    """

    forced: int = 0

    @property
    def pairs(self) -> Complexes:
        """The same values with a row (λ, 1/λ) for each pair."""
        return self.values[:len(self.values) - self.forced].reshape(-1, 2)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ProductSpectrum(Spectrum):
    """Largest first. values = mantissas·2^powers, which holds even where `values` over- or underflows."""

    mantissas: Complexes
    powers: Integers


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Subspace(Result):
    """The right invariant or deflating subspace of the p finite eigenvalues with Re λ < 0.

    basis : (2n, p) Orthonormal columns. If p < n, the other eigenvalues are imaginary or infinite.
    values : (p,) Its eigenvalues.
    residual : The relative change of the problem that makes the subspace exact.
    companion : For a factored pencil, an orthonormal basis of z @ basis.
    """

    basis: Scalars
    values: Complexes
    residual: float
    companion: Scalars


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HamiltonianSchur(Result):
    """h @ q = q @ t, with q orthogonal and symplectic.

    q, t : (2n, 2n) In a full form, t is [T G; 0 −Tᵀ] with T quasi-triangular.
    values : The eigenvalues of T.
    unresolved : The order of the part that is left on or near the imaginary axis: 0 for a full form.
    imaginary : How many eigenvalues are on the axis, to within rounding errors.
    residual : An estimate of ‖HQ − QT‖ / ‖H‖.
    blocks, decompositions : The sizes of the deflated blocks, and the URV decompositions that they took.
    """

    q: Reals
    t: Reals
    values: Complexes
    unresolved: int
    imaginary: int
    residual: float
    blocks: Integers
    decompositions: int


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PencilSchur(Result):
    """h = JQᴴJᵀHQ, and s = JQᴴJᵀSQ or z = UᴴZQ, each block upper triangular.

    q, u : Unitary; u is symplectic too. u and z are empty unless the pencil is factored, and s if it is.
    stable : In an extended form, the number of leading eigenvalues with Re λ < 0.
    residual : The largest relative error in those equations.
    """

    q: Scalars
    u: Scalars
    z: Scalars
    s: Scalars
    h: Scalars
    stable: int
    residual: float


def interleaved(record: Record) -> Record:
    """The fields of a ReciprocalSpectrum, from the library's list of pairs."""
    pairs = record["pairs"]
    values = [pair[key] for pair in pairs for key in ("value", "reciprocal")]
    columns = [pair[key] for pair in pairs for key in ("vector", "reciprocal_vector") if pair[key].size]
    residuals = [pair[key] for pair in pairs for key in ("residual", "reciprocal_residual")]
    # Both members have the same relative error.
    errors = [pair["error_estimate"] * factor
              for pair in pairs for factor in (1, abs(pair["reciprocal"]) / abs(pair["value"] or 1))]
    if not columns and not any(residuals):
        residuals = []
    forced = record.get("forced")
    if forced:
        values.extend(forced["values"])
        columns.extend(forced["vectors"].T)
        residuals.extend(forced["residuals"])
        errors.extend([0] * len(forced["values"]))  # The structure makes them exact.
    return dict({key: record[key] for key in ("converged", "warnings", "infinite", "restarts")},
                values=np.array(values, complex), residuals=np.array(residuals, float),
                vectors=np.array(columns).T if columns else np.empty((0, 0), complex),
                error_estimates=np.array(errors, float), forced=len(forced["values"]) if forced else 0)
