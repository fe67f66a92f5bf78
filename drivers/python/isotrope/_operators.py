"""A problem that is given by LinearOperators, as the functions that the library calls."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.linalg import norm

from ._arrays import Complexes, complex_matrices, is_operator, is_sparse, matrix
from .errors import InputError, SolveError

Times = Callable[[Complexes], Complexes]
Solve = Callable[[Complexes, bool], Complexes]


def block(name: str, result: Any, x: Complexes) -> Complexes:
    """What a caller's function has returned for x. One column may come as a vector."""
    if np.shape(result) == (len(x),):
        result = np.reshape(result, (-1, 1))
    checked: Complexes
    checked, = complex_matrices(**{f"the result of {name}": result}).values()
    return checked


def product_with(name: str, operator: Any) -> Times:
    """A real operator may drop imaginary parts or refuse them, so it gets the two parts in turn."""
    def times(x: Complexes) -> Complexes:
        if x.shape[1] == 0:
            return x
        if operator.dtype.kind == "c":
            return block(name, operator.matmat(x), x)
        return block(name, operator.matmat(x.real.copy()) + 1j * operator.matmat(x.imag.copy()), x)

    return times


def transposed_product_with(name: str, operator: Any) -> Times:
    try:
        operator.rmatvec(np.zeros(operator.shape[0], operator.dtype))
    except NotImplementedError:
        raise InputError(f"{name} needs its transpose too: give the LinearOperator an rmatvec") from None
    return product_with(name, operator.T)


def solve_with(factors: Any) -> Solve | None:
    """`solve(b, transposed)` from what `factorize` has returned, or None for a singular matrix."""
    if factors is None:
        return None
    if is_operator(factors):
        products = product_with("a solve", factors), transposed_product_with("factorize(λ)", factors)
        return lambda b, transposed: products[transposed](b)
    if hasattr(factors, "solve"):
        return lambda b, transposed: block("a solve", factors.solve(b, "T" if transposed else "N"), b)
    if callable(factors):
        return lambda b, transposed: block("a solve", factors(b, transposed), b)
    raise InputError("factorize must return a SuperLU object, a LinearOperator or a function, not "
                     + type(factors).__name__)


def square_operators(**given: Any) -> list[Any]:
    from scipy.sparse.linalg import aslinearoperator

    operators = [aslinearoperator(a if is_operator(a) or is_sparse(a) else matrix(name, a))
                 for name, a in given.items()]
    order = operators[0].shape[0]
    if any(operator.shape != (order, order) for operator in operators):
        shapes = " and ".join(str(operator.shape) for operator in operators)
        raise InputError(f"{' and '.join(given)} must be square and of one size, not {shapes}")
    return operators


class PalindromicProducts:
    """The products with A0, A1 and A1ᵀ, and from them that with P(λ) = λ²A1ᵀ + λA0 + A1."""

    def __init__(self, a0: Any, a1: Any) -> None:
        first, second = square_operators(a0=a0, a1=a1)
        self.rows: int = first.shape[0]
        self.products = dict(a0=product_with("a0", first), a1=product_with("a1", second),
                             a1_transposed=transposed_product_with("a1", second))

    def shifted(self, value: complex, x: Complexes, transposed: bool) -> Complexes:
        a0, constant, rising = self.products.values()
        if transposed:
            constant, rising = rising, constant
        return (value * rising(x) + a0(x)) * value + constant(x)


class HamiltonianProducts:
    """The products with H, and with S unless that is the identity, and from them that with H − λS."""

    def __init__(self, **given: Any) -> None:
        operators = square_operators(**given)
        self.rows, odd = divmod(operators[0].shape[0], 2)
        if odd:
            raise InputError(f"h must be of even order, not {2 * self.rows + 1}")
        self.products = {name: product_with(name, operator) for name, operator in zip(given, operators)}

    def shifted(self, value: complex, x: Complexes, transposed: bool) -> Complexes:
        """(H − λS)ᵀ = J(H + λS)J, so the caller need give no transposes."""
        if transposed:
            return times_j(self.shifted(-value, times_j(x), False))
        return self.products["h"](x) - value * (self.products["s"](x) if "s" in self.products else x)


def times_j(x: Complexes) -> Complexes:
    upper, lower = np.split(x, 2)
    return np.concatenate([lower, -upper])


def by_gmres(problem: PalindromicProducts | HamiltonianProducts, value: complex) -> Solve:
    """Solves at this shift for a caller who has nothing better. It has no preconditioner."""
    def solve(b: Complexes, transposed: bool) -> Complexes:
        def times(x: Complexes) -> Complexes:
            return problem.shifted(value, x.reshape(-1, 1), transposed)[:, 0]

        x = np.zeros_like(b)
        for j in np.flatnonzero(b.any(axis=0)):
            if (column := backward_stable_solution(times, b[:, j])) is None:
                raise SolveError(f"GMRES does not converge at λ = {value:.6g}. Pass `factorize`, with a "
                                 "direct or a preconditioned solver")
            x[:, j] = column
        return x

    return solve


def backward_stable_solution(times: Times, b: Complexes) -> Complexes | None:
    """By restarted GMRES. Near an eigenvalue x is huge, and only the backward error can be made small."""
    from scipy.sparse.linalg import LinearOperator, gmres

    tolerance = 1e-12  # The library asks for 1e-10.
    relative = "rtol" if "rtol" in inspect.signature(gmres).parameters else "tol"  # Renamed in SciPy 1.12.
    operator = LinearOperator((len(b), len(b)), times, dtype=complex)
    # One random product estimates the norm of the matrix, from below.
    probe = np.random.default_rng(0).standard_normal(len(b)).astype(complex)
    size = norm(times(probe)) / norm(probe)
    x = np.zeros_like(b)
    for _ in range(10):
        x = gmres(operator, b, x, atol=0, restart=200, maxiter=1, **{relative: tolerance})[0]
        if norm(times(x) - b) <= tolerance * (size * norm(x) + norm(b)):
            return x
    return None
