"""A few eigenvalue pairs of large problems, by isotropic Arnoldi methods.

The keywords that they share are:

pairs : How many. There are fewer, with a warning, if the problem has no more.
solver : The sparse factorisation. UMFPACK runs on one rank.
refine : Refine each pair whose residual or estimated error asks for it, at the cost of a factorisation.
vectors : Return the eigenvectors. The residuals are there in any case.
balance : Scale rows and columns alike by powers of 2, so that their units do not matter. With
    LinearOperators or `factorize`, nothing is scaled.
tolerance : A pair counts as converged up to this residual, which is from 1e-15 to 1e-4.
start : A guess at the sum of the wanted eigenvectors. It changes the work, and not the result.
monitor : Called on rank 0 with the Arnoldi steps, the restarts and the converged Ritz values so far.
factorize : For LinearOperators, a function that takes λ and prepares the solves with the problem's matrix at
    λ. It returns what `scipy.sparse.linalg.splu` does, or the inverse as a LinearOperator, or a function
    `solve(b, transposed)` for blocks b of shape (n, k); or None if the matrix is singular. Without it, GMRES
    solves with no preconditioner. On a communicator, all these work on this rank's rows.
comm : The ranks that share the work. Rank 0 passes the matrices, and each other rank the same or None. All
    get the values, and rank 0 the vectors.
"""

from collections.abc import Callable
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import MatrixLike, complex_matrices, is_operator, is_sparse, numbers, sparse_input
from ._distributed import Communicator, SparseCall, comm_handle
from ._operators import HamiltonianProducts, PalindromicProducts, by_gmres, solve_with
from ._result import Record, finished
from .errors import InputError
from .spectra import ReciprocalSpectrum, Spectrum, interleaved

Solver: TypeAlias = Literal["auto", "umfpack", "mumps"]
Monitor: TypeAlias = Callable[[int, int, int], object]
Factorize: TypeAlias = Callable[[complex], Any]


class Operator(Protocol):
    """A `scipy.sparse.linalg.LinearOperator`."""

    def matvec(self, x: Any) -> Any: ...


def _solve(call: SparseCall, solver: Callable[[Record], Record], problem: Record, options: Record) -> Record:
    start, monitor = options.get("start"), options.get("monitor")
    if not (monitor is None or callable(monitor)):
        raise InputError(f"monitor must be a function of (steps, restarts, converged), not {monitor!r}")
    arguments = dict(method="gtshira", dense=None, tolerance=1e-12, start=None, monitor=None) | options
    if start is not None:
        arguments.update(complex_matrices(start=numbers("start", start).reshape(-1, 1)))
    if monitor is not None:
        recorded = call.callback(monitor)
        arguments.update(monitor=lambda progress: recorded(*progress.values()))
    record: Record = call(solver, **problem, **arguments)
    return record


def _solve_sparse(solver: Callable[[Record], Record], given: dict[str, Any], options: Record) -> Record:
    for name, value in given.items():
        if value is None and options["comm"] is None:
            raise InputError(f"{name} must be a matrix, not None")
    return _solve(SparseCall(), solver, {name: sparse_input(name, a) for name, a in given.items()}, options)


def _solve_operators(solver: Callable[[Record], Record], problem: PalindromicProducts | HamiltonianProducts,
                     factorize: Factorize | None, options: Record) -> Record:
    if factorize is None and options["comm"] is not None:
        raise InputError("LinearOperators on a communicator need `factorize`")
    if options["solver"] != "auto":
        raise InputError("`solver` needs matrices, and no LinearOperator or `factorize`")
    if not (factorize is None or callable(factorize)):
        raise InputError("factorize must be a function of λ")
    call = SparseCall()

    def prepare(value: complex) -> Callable[..., Any] | None:
        solve = solve_with(factorize(value)) if factorize else by_gmres(problem, value)
        return call.callback(solve) if solve else None

    functions = {name: call.callback(times) for name, times in problem.products.items()}
    return _solve(call, solver, dict(dict(s=None), **functions, rows=problem.rows,
                                     factorize=call.callback(prepare)), options)


def palindromic_pairs(a0: MatrixLike | Operator | None, a1: MatrixLike | Operator | None, pairs: int = 10, *,
                      near: complex | None = None,
                      method: Literal["gtshira", "tshira", "sa1", "sa2"] = "gtshira",
                      factorize: Factorize | None = None, solver: Solver = "auto",
                      refine: bool = True, max_restarts: int = 200, vectors: bool = True,
                      balance: bool = True, structure_tolerance: float = 1e-12, tolerance: float = 1e-12,
                      start: ArrayLike | None = None, monitor: Monitor | None = None,
                      comm: Communicator | None = None) -> ReciprocalSpectrum:
    """The pairs (λ, 1/λ) of P(λ)x = (λ²A1ᵀ + λA0 + A1)x = 0 that are nearest the unit circle.

    a0, a1 : (n, n) Dense, sparse or LinearOperators; real or complex, with A0ᵀ = A0.
    near : Find those nearest this shift instead, measured in λ + 1/λ.
    method : One of two Krylov methods, or a dense one that finds all pairs and keeps the best.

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
                   structure_tolerance=structure_tolerance, tolerance=tolerance, start=start, monitor=monitor,
                   comm=comm_handle(comm))
    if is_operator(a0) or is_operator(a1) or factorize is not None:
        if dense:
            raise InputError(f"method='{dense}' needs matrices, and no LinearOperator or `factorize`")
        record = _solve_operators(_core.pairs_of_functions, PalindromicProducts(a0, a1), factorize, options)
    elif is_sparse(a0) or is_sparse(a1) or dense or comm is not None or solver != "auto" or not balance:
        record = _solve_sparse(_core.palindromic_pairs, dict(a0=a0, a1=a1), options)
    else:
        record = _solve(SparseCall(), _core.pairs_of_arrays, complex_matrices(a0=a0, a1=a1), options)
    spectrum = interleaved(record)
    if not vectors:
        spectrum["vectors"] = np.empty((0, 0), complex)
    return finished(ReciprocalSpectrum, spectrum)


def unstructured_pairs(a0: MatrixLike | None, a1: MatrixLike | None, pairs: int = 10, *,
                       near: complex | None = None, solver: Solver = "auto", vectors: bool = True,
                       balance: bool = True, structure_tolerance: float = 1e-12,
                       comm: Communicator | None = None) -> Spectrum:
    """A cross-check of `palindromic_pairs` by Anasazi's Krylov–Schur method, which ignores the structure.

    a0, a1 : (n, n) Dense or sparse; real or complex, with A0ᵀ = A0.

    >>> a0 = np.diag(-2.5 - np.arange(100.))
    >>> np.sort(isotrope.unstructured_pairs(a0, np.eye(100), pairs=1).values.real)
    array([0.5, 2. ])
    """
    options = dict(pairs=pairs, near=near, solver=solver, refine=True, max_restarts=200,
                   vectors=vectors, balance=balance, structure_tolerance=structure_tolerance,
                   comm=comm_handle(comm))
    return finished(Spectrum, _solve_sparse(_core.unstructured_pairs, dict(a0=a0, a1=a1), options))


def gyroscopic_pairs(m: MatrixLike | None, g: MatrixLike | None, k: MatrixLike | None, pairs: int = 10, *,
                     near: complex | None = None, solver: Solver = "auto", refine: bool = True,
                     max_restarts: int = 200, vectors: bool = True, balance: bool = True,
                     structure_tolerance: float = 1e-12, tolerance: float = 1e-12,
                     start: ArrayLike | None = None, monitor: Monitor | None = None,
                     comm: Communicator | None = None) -> Spectrum:
    """The pairs (λ, −λ) of (λ²M + λG + K)x = 0 that are nearest in λ² to `near`, or to 0.

    m, g, k : (n, n) Real, dense or sparse; M and K symmetric, and G skew.

    `help(isotrope.krylov)` has the keywords.

    >>> k = np.diag(np.arange(2., 102) ** 2)
    >>> abs(isotrope.gyroscopic_pairs(np.eye(100), 0 * k, k, pairs=2).values)
    array([2., 2., 3., 3.])
    """
    options = dict(pairs=pairs, near=near, solver=solver, refine=refine, max_restarts=max_restarts,
                   vectors=vectors, balance=balance, structure_tolerance=structure_tolerance,
                   tolerance=tolerance, start=start, monitor=monitor, comm=comm_handle(comm))
    return finished(Spectrum, _solve_sparse(_core.gyroscopic_pairs, dict(m=m, g=g, k=k), options))


def _even_pairs(solver: Callable[[Record], Record], given: dict[str, Any], factorize: Factorize | None,
                options: Record) -> Spectrum:
    if factorize is None and not any(map(is_operator, given.values())):
        return finished(Spectrum, _solve_sparse(solver, given, options))
    record = _solve_operators(_core.hamiltonian_pairs_of_functions, HamiltonianProducts(**given), factorize,
                              options)
    if not options["vectors"]:
        record["vectors"] = np.empty((0, 0), complex)
    return finished(Spectrum, record)


def hamiltonian_pairs(h: MatrixLike | Operator | None, pairs: int = 10, *,
                      near: complex | None = None, factorize: Factorize | None = None,
                      solver: Solver = "auto", refine: bool = True, max_restarts: int = 200,
                      vectors: bool = True, balance: bool = True, structure_tolerance: float = 1e-12,
                      tolerance: float = 1e-12, start: ArrayLike | None = None,
                      monitor: Monitor | None = None, comm: Communicator | None = None) -> Spectrum:
    """The pairs (λ, −λ) of Hx = λx that are nearest in λ² to `near`, or to 0.

    h : (2n, 2n) Real and Hamiltonian: dense, sparse or a LinearOperator. `factorize` is for H − λI.

    `help(isotrope.krylov)` has the keywords.

    >>> a = np.arange(2., 102)
    >>> abs(isotrope.hamiltonian_pairs(np.diag([*a, *-a]), pairs=2).values)
    array([2., 2., 3., 3.])
    """
    options = dict(pairs=pairs, near=near, solver=solver, refine=refine, max_restarts=max_restarts,
                   vectors=vectors, balance=balance, structure_tolerance=structure_tolerance,
                   tolerance=tolerance, start=start, monitor=monitor, comm=comm_handle(comm))
    return _even_pairs(_core.hamiltonian_pairs, dict(h=h), factorize, options)


def shh_pairs(s: MatrixLike | Operator | None, h: MatrixLike | Operator | None, pairs: int = 10, *,
              near: complex | None = None, factorize: Factorize | None = None,
              solver: Solver = "auto", refine: bool = True, max_restarts: int = 200,
              vectors: bool = True, balance: bool = True, structure_tolerance: float = 1e-12,
              tolerance: float = 1e-12, start: ArrayLike | None = None,
              monitor: Monitor | None = None, comm: Communicator | None = None) -> Spectrum:
    """The pairs (λ, −λ) of Hx = λSx that are nearest in λ² to `near`, or to 0.

    s, h : (2n, 2n) Real: dense, sparse or LinearOperators. S is skew-Hamiltonian and may be singular, and
        H is Hamiltonian. `factorize` is for H − λS.

    `help(isotrope.krylov)` has the keywords.

    >>> a = np.arange(2., 102)
    >>> abs(isotrope.shh_pairs(2 * np.eye(200), np.diag([*a, *-a]), pairs=1).values)
    array([1., 1.])
    """
    options = dict(pairs=pairs, near=near, solver=solver, refine=refine, max_restarts=max_restarts,
                   vectors=vectors, balance=balance, structure_tolerance=structure_tolerance,
                   tolerance=tolerance, start=start, monitor=monitor, comm=comm_handle(comm))
    return _even_pairs(_core.shh_pairs, dict(s=s, h=h), factorize, options)
