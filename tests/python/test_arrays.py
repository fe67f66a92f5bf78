"""Matrices as users hold them, and what is wrong with them."""

import pickle
import tracemalloc
from fractions import Fraction
from typing import Any

import numpy as np
import pytest
import scipy.sparse as sp
from problems import distance, hamiltonian, palindromic

import isotrope

H = np.array([[1, 2, 3, 1], [0, 4, 1, 2], [2, 5, -1, 0], [5, 1, -2, -4]])


def unaligned(h: Any) -> Any:
    return np.frombuffer(b"x" + h.astype(float).tobytes("F"), float, offset=1).reshape(h.shape, order="F")


@pytest.mark.parametrize("form", [
    np.ndarray.tolist, np.asfortranarray, sp.csr_matrix, sp.dok_array, unaligned, np.ma.array,
    *(lambda h, kind=kind: h.astype(kind) for kind in ("i1", "f2", "f4", ">f8", "g", "c8", "G", object)),
    lambda h: np.asfortranarray(np.pad(h, 2), float)[2:-2, 2:-2],
    lambda h: np.asfortranarray(h[:, ::-1], float)[:, ::-1],
    lambda h: np.asfortranarray(np.repeat(h, 2, 0), float)[::2],
    lambda h: [[Fraction(int(x)) for x in row] for row in h]])
def test_any_layout_and_type_gives_the_same_vectors(form: Any) -> None:
    result = isotrope.hamiltonian_eigenvalues(form(H), vectors=True)
    assert distance(result.values, np.linalg.eigvals(H)) < 1e-13
    assert np.allclose(H @ result.vectors, result.vectors * result.values, atol=1e-12)


def test_a_block_of_a_fortran_array_is_not_copied_and_nor_is_the_result(rng: np.random.Generator) -> None:
    h = np.asfortranarray(np.pad(hamiltonian(rng, 60), 1))[1:-1, 1:-1]
    h.flags.writeable = False
    tracemalloc.start()
    vectors = isotrope.hamiltonian_eigenvalues(h, vectors=True).vectors
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < h.nbytes / 4 and vectors.shape == h.shape and vectors.flags.writeable


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr", "array"])
def test_any_sparse_format(form: str) -> None:
    a0, a1 = palindromic()
    result = isotrope.palindromic_pairs(a0.asformat(form), a1.astype("f4").asformat(form), pairs=3)
    assert distance(result.values, isotrope.palindromic_eigenvalues(a0, a1).values[:6]) < 1e-9


def test_duplicates_add_up_and_the_matrix_stays_as_it_is() -> None:
    n = 80
    a0 = sp.csc_matrix((np.repeat(-1.25 - np.arange(n), 2), np.repeat(range(n), 2), 2 * np.arange(n + 1)))
    assert np.allclose(isotrope.palindromic_pairs(a0, np.eye(n), pairs=1).values, [0.5, 2])
    assert a0.nnz == 2 * n
    a0.indices[3] = n
    with pytest.raises(ValueError, match="a0 is no valid sparse matrix"):
        isotrope.palindromic_pairs(a0, np.eye(n))


@pytest.mark.parametrize("h, message", [
    (np.eye(4), "not Hamiltonian"), (np.ones((2, 2, 2)), r"shape \(2, 2, 2\)"), ([1, 2], "must be a matrix"),
    ([[1, 2], [3]], "h "), (None, "must hold numbers"), ([["1", "2"], ["3", "-1"]], "must hold numbers"),
    (np.ma.masked_equal(H, 0), "masked"), ([[0, np.inf], [0, 0]], r"at index \(0, 1\) is not finite"),
    (H + 1e-9 * np.eye(4), "`structure_tolerance` allows more")])
def test_a_bad_matrix_is_a_value_error_in_pythons_terms(h: Any, message: str) -> None:
    with pytest.raises(ValueError, match=message) as raised:
        isotrope.hamiltonian_eigenvalues(h)
    assert type(pickle.loads(pickle.dumps(raised.value))) is isotrope.InputError


@pytest.mark.parametrize("options, message", [
    (dict(pairs=2.5), "pairs must be a whole number"), (dict(pairs=2**40), "pairs must be"),
    (dict(pairs=0), "pairs"), (dict(near="x"), "near must be a number"), (dict(comm=3), "mpi4py"),
    (dict(solver="lu"), "solver must be one of 'auto', 'umfpack', 'mumps', not 'lu'"),
    (dict(method="qz"), "method must be"), (dict(refine="no"), "refine must be True or False")])
def test_a_bad_option_is_named(options: dict[str, Any], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        isotrope.palindromic_pairs(*palindromic(), **options)


def test_a_real_solver_drops_no_imaginary_part() -> None:
    assert isotrope.hamiltonian_schur(np.array([[3, 4], [4, -3]], complex)).converged
    with pytest.raises(ValueError, match="h must be real"):
        isotrope.hamiltonian_schur(H + 1e-20j)


def test_files_keep_every_digit_and_a_name_that_looks_like_a_flag(rng: np.random.Generator) -> None:
    a = rng.standard_normal((3, 2)) + 1j
    isotrope.write_matrix("a.mtx", a)
    assert np.array_equal(isotrope.read_matrix("a.mtx"), a)
    assert np.array_equal(isotrope.read_sparse("a.mtx").toarray(), a)
    for name in "--a-b.mtx", "caf\udce9":
        with pytest.raises(ValueError) as raised:
            isotrope.read_matrix(name)
        assert name in str(raised.value)
