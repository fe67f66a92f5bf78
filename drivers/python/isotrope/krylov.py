"""A few eigenvalue pairs of large problems, by isotropic Arnoldi methods.

The keywords that they share are:

pairs : How many. There are fewer, with a warning, if the problem has no more.
solver : The sparse factorisation. UMFPACK runs on one rank.
refine : Refine each pair whose residual or estimated error asks for it, at the cost of a factorisation.
vectors : Return the eigenvectors. The residuals are there in any case.
balance : Scale rows and columns alike by powers of 2, so that their units do not matter.
comm : The ranks that share the work. Rank 0 passes the matrices, and each other rank the same or None. All
    get the values, and rank 0 the vectors.
"""

from collections.abc import Callable
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np

from . import _core
from ._arrays import MatrixLike, complex_matrices, is_operator, is_sparse, sparse_input
from ._distributed import Communicator, SparseCall, comm_handle
from ._operators import Operators, solve_with
from ._result import Record, finished
from .errors import InputError
from .spectra import ReciprocalSpectrum, Spectrum, interleaved

Solver: TypeAlias = Literal["auto", "umfpack", "mumps"]


class Operator(Protocol):
    """A `scipy.sparse.linalg.LinearOperator`."""

    def matvec(self, x: Any) -> Any: ...


def _solve_sparse(solver: Callable[[Record], Record], given: dict[str, Any], options: Record) -> Record:
    for name, value in given.items():
        if value is None and options["comm"] is None:
            raise InputError(f"{name} must be a matrix, not None")
    inputs = {name: sparse_input(name, value) for name, value in given.items()}
    record: Record = SparseCall()(solver, **inputs, **{"method": "gtshira", "dense": None, **options})
    return record


def _solve_operators(a0: Any, a1: Any, factorize: Callable[[complex], Any] | None, options: Record) -> Record:
    if options["dense"]:
        raise InputError(f"method='{options['dense']}' needs matrices, and no LinearOperator or `factorize`")
    if factorize is None and options["comm"] is not None:
        raise InputError("LinearOperators on a communicator need `factorize`")
    if not (factorize is None or callable(factorize)):
        raise InputError("factorize must be a function of λ")
    operators, call = Operators(a0, a1), SparseCall()

    def prepare(value: complex) -> Callable[..., Any] | None:
        solve = solve_with(factorize(value)) if factorize else operators.by_gmres(value)
        return call.callback(solve) if solve else None

    record: Record = call(_core.pairs_of_functions, rows=operators.rows, a0=call.callback(operators.a0),
                          a1=call.callback(operators.a1), factorize=call.callback(prepare),
                          a1_transposed=call.callback(operators.a1_transposed), **options)
    return record


def palindromic_pairs(a0: MatrixLike | Operator | None, a1: MatrixLike | Operator | None, pairs: int = 10, *,
                      near: complex | None = None,
                      method: Literal["gtshira", "tshira", "sa1", "sa2"] = "gtshira",
                      factorize: Callable[[complex], Any] | None = None, solver: Solver = "auto",
                      refine: bool = True, max_restarts: int = 200, vectors: bool = True,
                      balance: bool = True, structure_tolerance: float = 1e-12,
                      comm: Communicator | None = None) -> ReciprocalSpectrum:
    """The pairs (λ, 1/λ) of P(λ)x = (λ²A1ᵀ + λA0 + A1)x = 0 that are nearest the unit circle.

    a0, a1 : (n, n) Dense, sparse or LinearOperators; real or complex, with A0ᵀ = A0.
    near : Find those nearest this shift instead, measured in λ + 1/λ.
    method : One of two Krylov methods, or a dense one that finds all pairs and keeps the best.
    factorize : For LinearOperators, a function that takes λ and prepares the solves with P(λ). It returns
        what `scipy.sparse.linalg.splu` does, or P(λ)⁻¹ as a LinearOperator, or a function
        `solve(b, transposed)` for blocks b of shape (n, k); or None if P(λ) is singular. Without it, GMRES
        solves with no preconditioner. On a communicator, all these work on this rank's rows.

    `help(isotrope.krylov)` has the other keywords. `converged` says that each pair is accurate, and that no
    better one is missing.

    >>> import scipy.sparse as sp
    >>> isotrope.palindromic_pairs(sp.diags(-2.5 - np.arange(100.)), sp.eye(100), pairs=1).values.real
    array([0.5, 2. ])
    """
    if method not in ("gtshira", "tshira", "sa1", "sa2"):
        raise InputError(f"method must be one of 'gtshira', 'tshira', 'sa1', 'sa2', not {method!r}")
    dense = method if method in ("sa1", "sa2") else None
    options = dict(pairs=pairs, near=near, method="gtshira" if dense else method, dense=dense, solver=solver,
                   refine=refine, max_restarts=max_restarts, vectors=vectors, balance=balance,
                   structure_tolerance=structure_tolerance, comm=comm_handle(comm))
    if is_operator(a0) or is_operator(a1) or factorize is not None:
        record = _solve_operators(a0, a1, factorize, options)
    elif is_sparse(a0) or is_sparse(a1) or dense or comm is not None or solver != "auto" or not balance:
        record = _solve_sparse(_core.palindromic_pairs, dict(a0=a0, a1=a1), options)
    else:
        record = _core.pairs_of_arrays(dict(complex_matrices(a0=a0, a1=a1), **options))
    spectrum = interleaved(record)
    if not vectors:
        spectrum["vectors"] = np.empty((0, 0), complex)
    return finished(ReciprocalSpectrum, spectrum)


def unstructured_pairs(a0: MatrixLike | None, a1: MatrixLike | None, pairs: int = 10, *,
                       near: complex | None = None, solver: Solver = "auto", max_restarts: int = 200,
                       vectors: bool = True, balance: bool = True, structure_tolerance: float = 1e-12,
                       comm: Communicator | None = None) -> Spectrum:
    """A cross-check of `palindromic_pairs` by Anasazi's Krylov–Schur method, which ignores the structure.

    a0, a1 : (n, n) Dense or sparse; real or complex, with A0ᵀ = A0.

    >>> a0 = np.diag(-2.5 - np.arange(100.))
    >>> np.sort(isotrope.unstructured_pairs(a0, np.eye(100), pairs=1).values.real)
    array([0.5, 2. ])
    """
    options = dict(pairs=pairs, near=near, solver=solver, refine=True, max_restarts=max_restarts,
                   vectors=vectors, balance=balance, structure_tolerance=structure_tolerance,
                   comm=comm_handle(comm))
    return finished(Spectrum, _solve_sparse(_core.unstructured_pairs, dict(a0=a0, a1=a1), options))


def gyroscopic_pairs(m: MatrixLike | None, g: MatrixLike | None, k: MatrixLike | None, pairs: int = 10, *,
                     near: complex | None = None, solver: Solver = "auto", refine: bool = True,
                     max_restarts: int = 200, vectors: bool = True, balance: bool = True,
                     structure_tolerance: float = 1e-12, comm: Communicator | None = None) -> Spectrum:
    """The pairs (λ, −λ) of (λ²M + λG + K)x = 0 that are nearest in λ² to `near`, or to 0.

    m, g, k : (n, n) Real, dense or sparse; M and K symmetric, and G skew.

    `help(isotrope.krylov)` has the keywords.

    >>> k = np.diag(np.arange(2., 102) ** 2)
    >>> abs(isotrope.gyroscopic_pairs(np.eye(100), 0 * k, k, pairs=2).values)
    array([2., 2., 3., 3.])
    """
    options = dict(pairs=pairs, near=near, solver=solver, refine=refine, max_restarts=max_restarts,
                   vectors=vectors, balance=balance, structure_tolerance=structure_tolerance,
                   comm=comm_handle(comm))
    return finished(Spectrum, _solve_sparse(_core.gyroscopic_pairs, dict(m=m, g=g, k=k), options))
