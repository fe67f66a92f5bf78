"""The solvers' arguments and results, against SciPy."""

import inspect
import pickle
from typing import Any

import numpy as np
import pytest
import scipy.linalg as la
from problems import distance, hamiltonian, palindromic
from scipy.sparse.linalg import LinearOperator, aslinearoperator, splu

import isotrope


@pytest.mark.parametrize("unit", [0, 1j])
@pytest.mark.parametrize("own, peer", [(isotrope.care, la.solve_continuous_are),
                                       (isotrope.dare, la.solve_discrete_are)])
def test_riccati_equations_are_scipys(rng: np.random.Generator, own: Any, peer: Any, unit: complex) -> None:
    a, e = rng.standard_normal((5, 5)) + unit, np.eye(5) + rng.standard_normal((5, 5)) / 9
    b, s = rng.standard_normal((2, 5, 2))
    result = own(a, b, 9 * np.eye(5), np.eye(2), cross=s / 4, descriptor=e)
    assert np.allclose(result.x, peer(a, b, 9 * np.eye(5), np.eye(2), e, s / 4)) and result.x.dtype == a.dtype
    assert distance(result.poles, la.eigvals(a - b @ result.feedback, e)) < 1e-9


def test_no_solution_is_a_linalg_error() -> None:
    with pytest.raises(np.linalg.LinAlgError, match="not stabilisable"):
        isotrope.care(np.eye(2), [1, 0], np.eye(2), 1)
    with pytest.raises(isotrope.SolveError, match="allow_unstable=True gives"):
        isotrope.hinf_norm(1, 1, 1)


def test_a_doubtful_result_warns_at_the_callers_line() -> None:
    with pytest.warns(isotrope.ResultWarning, match="limiting") as caught:
        result = isotrope.care([[0, 1], [-1, 0]], [0, 1], np.zeros((2, 2)), 1)
    assert caught[0].filename == __file__ and result.limiting and "limiting" in result.warnings[0]


@pytest.mark.parametrize("n", [4, 5])
def test_each_value_has_its_column_and_its_residual(rng: np.random.Generator, n: int) -> None:
    b, a1 = rng.standard_normal((2, n, n))
    result = isotrope.anti_palindromic_eigenvalues(b - b.T, a1, vectors=True)
    x, values = result.vectors, result.values
    assert np.allclose(a1.T @ x * values**2 + (b - b.T) @ x * values, a1 @ x)
    assert values.shape == result.residuals.shape == result.error_estimates.shape == (2 * n,)
    assert result.forced == 2 * (n % 2) and np.allclose(result.pairs.prod(axis=1), 1)


def test_pencils_take_their_matrices_in_order(rng: np.random.Generator) -> None:
    h, z, j = hamiltonian(rng, 3), rng.standard_normal((6, 6)), np.kron([[0, 1], [-1, 0]], np.eye(3))
    s = j @ z.T @ j.T @ z
    for result in isotrope.shh_eigenvalues(s, h), isotrope.shh_factored_eigenvalues(z, h + 0j):
        assert distance(result.values, la.eigvals(h, s)) < 1e-9
    with pytest.warns(isotrope.ResultWarning, match="2 eigenvalues are on the imaginary axis"):
        form = isotrope.hamiltonian_schur(h)
    assert np.allclose(h @ form.q, form.q @ form.t) and form.unresolved == 2
    product = isotrope.product_eigenvalues(np.array([h, z]), signs="-+")
    assert distance(product.values, la.eigvals(z, h)) < 1e-9
    assert np.allclose(product.mantissas * 2.0**product.powers, product.values)


def test_a_result_prints_briefly_and_pickles(rng: np.random.Generator) -> None:
    result = isotrope.hamiltonian_eigenvalues(hamiltonian(rng, 30), vectors=True)
    copy = pickle.loads(pickle.dumps(result))
    assert np.array_equal(copy.vectors, result.vectors) and repr(copy) == repr(result)
    assert "vectors: 60 × 60 complex128" in repr(result) and len(repr(result)) < 500


def as_function(lu: Any) -> Any:
    return lambda b, transposed: lu.solve(b, "T" if transposed else "N")


def as_operator(lu: Any) -> Any:
    return LinearOperator(lu.shape, lu.solve, lambda b: lu.solve(b, "H"), dtype=complex)


@pytest.mark.parametrize("form", [lambda lu: lu, as_function, as_operator, None])
def test_linear_operators(form: Any) -> None:
    a0, a1 = palindromic(60)

    def factorize(value: complex) -> Any:
        return form(splu((value**2 * a1.T + value * a0 + a1).tocsc()))

    only_real = LinearOperator(a0.shape, lambda x: a0 @ x.real, dtype=float)
    result = isotrope.palindromic_pairs(only_real, aslinearoperator(a1), 1, factorize=form and factorize)
    assert distance(result.values, isotrope.palindromic_eigenvalues(a0, a1).values[:2]) < 1e-9


def test_what_an_operator_raises_comes_out() -> None:
    a0, a1 = palindromic()
    with pytest.raises(ZeroDivisionError):
        isotrope.palindromic_pairs(a0, a1, factorize=lambda value: lambda b, transposed: 1 / 0)
    with pytest.raises(ValueError, match="the result of a solve is 2 × 1"):
        isotrope.palindromic_pairs(a0, a1, factorize=lambda value: lambda b, transposed: b[:2])
    with pytest.raises(ValueError, match="rmatvec"):
        isotrope.palindromic_pairs(a0, LinearOperator(a1.shape, a1.dot))


def test_every_function_of_the_extension_is_in_its_stub() -> None:
    stub = inspect.getfile(isotrope).replace("__init__.py", "_core.pyi")
    with open(stub) as file:
        declared = {line.split(":")[0] for line in file if line.endswith(": _Function\n")}
    assert declared == {name for name, value in vars(isotrope._core).items() if inspect.isbuiltin(value)}


@pytest.mark.parametrize("way", ["matrix", "gmres", "factorize"])
def test_pairs_of_a_hamiltonian_pencil_from_matrices_and_from_functions(way: str) -> None:
    n = 60
    a, g = np.diag(1 + np.arange(n) / 4) + np.eye(n, k=1) / 9, np.eye(n) / 5
    h = np.block([[a, g], [g, -a.T]])
    s = la.block_diag(np.eye(n) + np.eye(n, k=1) / 7, np.eye(n) + np.eye(n, k=-1) / 7)
    seen: list[int] = []

    def factorize(z: complex) -> Any:
        return lambda b, transposed: la.solve((h - z * s).T if transposed else h - z * s, b)

    given = (s, h) if way == "matrix" else (aslinearoperator(s), aslinearoperator(h))
    result = isotrope.shh_pairs(*given, 2, factorize=factorize if way == "factorize" else None,
                                start=np.ones(2 * n), monitor=lambda steps, *_: seen.append(steps))
    assert distance(result.values, sorted(la.eigvals(h, s), key=abs)[:4]) < 1e-9 and seen[-1] > 0


def test_the_norm_in_discrete_time() -> None:
    result = isotrope.hinf_norm(-0.5, 1, 1, discrete=True)
    assert (result.norm, result.peak) == pytest.approx((2, np.pi))
