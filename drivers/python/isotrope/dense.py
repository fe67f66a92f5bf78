"""All eigenvalues, stable subspaces and Schur forms of dense structured problems. J = [0 I; −I 0].

Each solver takes O(n³) operations. The keywords that they share are:

vectors : Right eigenvectors and their residuals as well.
balance : Lets the solver scale rows and columns by powers of 2, in a way that keeps the structure.
error_estimates : An estimate for every eigenvalue, at a few times the cost. Without it, a cheap check still
    warns of eigenvalues with fewer than five correct digits.
structure_tolerance : How far an entry may be from what the structure demands, relative to the entries.
"""

from collections.abc import Iterable
from typing import Literal

from numpy.typing import ArrayLike

from . import _core
from ._arrays import MatrixLike, complex_matrices, index_list, matrices, real_matrices
from ._result import finished
from .errors import InputError
from .spectra import (HamiltonianSchur, PencilSchur, ProductSpectrum, ReciprocalSpectrum, Spectrum, Subspace,
                      interleaved)


def palindromic_eigenvalues(a0: MatrixLike, a1: MatrixLike, *, method: Literal["sa1", "sa2"] = "sa1",
                            vectors: bool = False, balance: bool = True, refine: bool = True,
                            structure_tolerance: float = 1e-12) -> ReciprocalSpectrum:
    """The finite, nonzero eigenvalues of (λ²A1ᵀ + λA0 + A1)x = 0, in exact pairs (λ, 1/λ).

    a0, a1 : (n, n) Real or complex, with A0ᵀ = A0.
    method : SA_I or the slower SA_II of Huang, Lin and Qian.
    refine : Refine each pair whose residual or estimated error asks for it.

    >>> isotrope.palindromic_eigenvalues([[-2.5]], [[1]]).values.real
    array([0.5, 2. ])
    """
    arguments = dict(complex_matrices(a0=a0, a1=a1), method=method, vectors=vectors, balance=balance,
                     refine=refine, structure_tolerance=structure_tolerance)
    return finished(ReciprocalSpectrum, interleaved(_core.palindromic_eigenvalues(arguments)))


def anti_palindromic_eigenvalues(a0: MatrixLike, a1: MatrixLike, *, vectors: bool = False,
                                 balance: bool = True, refine: bool = True,
                                 structure_tolerance: float = 1e-12) -> ReciprocalSpectrum:
    """The finite, nonzero eigenvalues of (λ²A1ᵀ + λA0 − A1)x = 0. At odd order, the last two are 1 and −1.

    a0, a1 : (n, n) Real or complex, with A0ᵀ = −A0.

    >>> abs(isotrope.anti_palindromic_eigenvalues([[0, 1.5j], [-1.5j, 0]], np.diag([1, -1])).pairs)
    array([[1., 1.],
           [1., 1.]])
    """
    arguments = dict(complex_matrices(a0=a0, a1=a1), vectors=vectors, balance=balance, refine=refine,
                     structure_tolerance=structure_tolerance, method="sa2")
    return finished(ReciprocalSpectrum, interleaved(_core.anti_palindromic_eigenvalues(arguments)))


def hermitian_palindromic_eigenvalues(a0: MatrixLike, a1: MatrixLike, *, vectors: bool = False,
                                      balance: bool = True, refine: bool = True,
                                      structure_tolerance: float = 1e-12) -> Spectrum:
    """The finite, nonzero eigenvalues of (λ²A1ᴴ + λA0 + A1)x = 0.

    Those on the unit circle come first, and each of the others is followed by 1/λ̄.

    a0, a1 : (n, n) Real or complex, with A0ᴴ = A0.

    >>> abs(isotrope.hermitian_palindromic_eigenvalues([[-2.5]], [[1j]]).values)
    array([0.5, 2. ])
    """
    arguments = dict(complex_matrices(a0=a0, a1=a1), vectors=vectors, balance=balance, refine=refine,
                     structure_tolerance=structure_tolerance, method="sa1")
    return finished(Spectrum, _core.hermitian_palindromic_eigenvalues(arguments))


def gyroscopic_eigenvalues(m: MatrixLike, g: MatrixLike, k: MatrixLike, *, vectors: bool = False,
                           balance: bool = True, error_estimates: bool = False,
                           structure_tolerance: float = 1e-12) -> Spectrum:
    """The eigenvalues of (λ²M + λG + K)x = 0, in exact pairs (λ, −λ).

    m, g, k : (n, n) Real; M and K symmetric, and G skew. Any of them may be singular.

    >>> np.sort(isotrope.gyroscopic_eigenvalues(np.eye(2), [[0, 3], [-3, 0]], 4 * np.eye(2)).values.imag)
    array([-4., -1.,  1.,  4.])
    """
    arguments = dict(real_matrices(m=m, g=g, k=k), vectors=vectors, balance=balance,
                     error_estimates=error_estimates, structure_tolerance=structure_tolerance)
    return finished(Spectrum, _core.gyroscopic_eigenvalues(arguments))


def hamiltonian_eigenvalues(h: MatrixLike, *, vectors: bool = False, balance: bool = True,
                            error_estimates: bool = False, structure_tolerance: float = 1e-12) -> Spectrum:
    """The eigenvalues of a Hamiltonian matrix, in exact pairs (λ, −λ̄). For a real H, −λ follows each λ.

    h : (2n, 2n) Real or complex, with HJ Hermitian.

    >>> isotrope.hamiltonian_eigenvalues([[3, 4], [4, -3]]).values.real
    array([-5.,  5.])
    """
    arguments = dict(matrices(h=h), vectors=vectors, balance=balance, error_estimates=error_estimates,
                     structure_tolerance=structure_tolerance)
    return finished(Spectrum, _core.hamiltonian_eigenvalues(arguments))


def hamiltonian_pencil_eigenvalues(a: MatrixLike, e: MatrixLike, *, vectors: bool = False,
                                   balance: bool = True, error_estimates: bool = False,
                                   structure_tolerance: float = 1e-12) -> Spectrum:
    """The eigenvalues of Ax = λEx, in exact pairs (λ, −λ).

    a, e : (2n, 2n) Real, with EJAᵀ = −AJEᵀ. E may be singular.

    >>> isotrope.hamiltonian_pencil_eigenvalues([[3, 4], [4, -3]], 2 * np.eye(2)).values.real
    array([-2.5,  2.5])
    """
    arguments = dict(real_matrices(a=a, e=e), vectors=vectors, balance=balance,
                     error_estimates=error_estimates, structure_tolerance=structure_tolerance)
    return finished(Spectrum, _core.hamiltonian_pencil_eigenvalues(arguments))


def symplectic_eigenvalues(a: MatrixLike, e: MatrixLike, *, vectors: bool = False, balance: bool = True,
                           error_estimates: bool = False, structure_tolerance: float = 1e-12) -> Spectrum:
    """The finite, nonzero eigenvalues of Ax = λEx. Each λ with |λ| ≤ 1 is followed by 1/λ.

    a, e : (2n, 2n) Real, with EJEᵀ = AJAᵀ.

    >>> isotrope.symplectic_eigenvalues([[2, 1], [0, 0.5]], np.eye(2)).values.real
    array([0.5, 2. ])
    """
    arguments = dict(real_matrices(a=a, e=e), vectors=vectors, balance=balance,
                     error_estimates=error_estimates, structure_tolerance=structure_tolerance)
    return finished(Spectrum, _core.symplectic_eigenvalues(arguments))


def shh_eigenvalues(s: MatrixLike, h: MatrixLike, *, vectors: bool = False, balance: bool = True,
                    error_estimates: bool = False, structure_tolerance: float = 1e-12) -> Spectrum:
    """The eigenvalues of a skew-Hamiltonian/Hamiltonian pencil Hx = λSx, in exact pairs (λ, −λ̄).

    s, h : (2n, 2n) Real or complex, with SJ skew-Hermitian and HJ Hermitian.

    >>> isotrope.shh_eigenvalues(2 * np.eye(2), [[3, 4], [4, -3]]).values.real
    array([-2.5,  2.5])
    """
    arguments = dict(matrices(s=s, h=h), vectors=vectors, balance=balance, error_estimates=error_estimates,
                     structure_tolerance=structure_tolerance)
    return finished(Spectrum, _core.shh_eigenvalues(arguments))


def shh_factored_eigenvalues(z: MatrixLike, h: MatrixLike, *, vectors: bool = False, balance: bool = True,
                             error_estimates: bool = False, structure_tolerance: float = 1e-12) -> Spectrum:
    """The eigenvalues of Hx = λSx with S = JZᴴJᵀZ, which is never formed.

    z, h : (2n, 2n) Real or complex, with HJ Hermitian.

    >>> isotrope.shh_factored_eigenvalues(np.diag([1, 2]), [[3, 4], [4, -3]]).values.real
    array([-2.5,  2.5])
    """
    arguments = dict(matrices(z=z, h=h), vectors=vectors, balance=balance, error_estimates=error_estimates,
                     structure_tolerance=structure_tolerance)
    return finished(Spectrum, _core.shh_factored_eigenvalues(arguments))


def lossless_eigenvalues(b: MatrixLike, a: MatrixLike, e: MatrixLike, *, vectors: bool = False,
                         balance: bool = True, error_estimates: bool = False,
                         structure_tolerance: float = 1e-12) -> Spectrum:
    """The eigenvalues of BAx = λEx, in exact pairs (λ, −λ).

    b, a, e : (2n, 2n) Real or complex, with Bᵀ = −B and AᵀE = EᵀA. Any of them may be singular.

    >>> abs(isotrope.lossless_eigenvalues([[0, 1], [-1, 0]], np.diag([1, 9]), np.eye(2)).values)
    array([3., 3.])
    """
    arguments = dict(matrices(b=b, a=a, e=e), vectors=vectors, balance=balance,
                     error_estimates=error_estimates, structure_tolerance=structure_tolerance)
    return finished(Spectrum, _core.lossless_eigenvalues(arguments))


def product_eigenvalues(factors: Iterable[MatrixLike], *, signs: ArrayLike | str = (), vectors: bool = False,
                        balance: bool = True, error_estimates: bool = False) -> ProductSpectrum:
    """The eigenvalues of A1^s1 ⋯ Ak^sk. Neither the product nor an inverse is formed.

    factors : (k, n, n) Real or complex. Any of them may be singular.
    signs : (k,) The exponents 1 and −1, or a string such as "+-". By default all are 1.

    >>> isotrope.product_eigenvalues([np.diag([6, 1]), np.diag([2, 4])], signs=[1, -1]).values.real
    array([3.  , 0.25])
    """
    if not isinstance(factors, Iterable):
        raise InputError("factors must be a sequence of matrices")
    if isinstance(signs, str):
        signs = [{"+": 1, "-": -1}.get(sign, 0) for sign in signs]
    given = list(matrices(**{f"factors[{i}]": factor for i, factor in enumerate(factors)}).values())
    arguments = dict(factors=given, complex=any(factor.dtype.kind == "c" for factor in given),
                     signs=index_list("signs", signs), vectors=vectors, balance=balance,
                     error_estimates=error_estimates)
    return finished(ProductSpectrum, _core.product_eigenvalues(arguments))


def hamiltonian_subspace(h: MatrixLike, *, limiting: bool = False, balance: bool = True,
                         structure_tolerance: float = 1e-12) -> Subspace:
    """The invariant subspace of the eigenvalues with Re λ < 0. It is isotropic: XᴴJX = 0.

    h : (2n, 2n) Real or complex, with HJ Hermitian.
    limiting : For a real H, also share out the imaginary eigenvalues that rounding errors could move off
        the axis. This leads to the limiting solution of a Riccati equation.

    >>> x = isotrope.hamiltonian_subspace([[3, 4], [4, -3]]).basis
    >>> x / x[0]
    array([[ 1.],
           [-2.]])
    """
    arguments = dict(matrices(h=h), limiting=limiting, balance=balance,
                     structure_tolerance=structure_tolerance)
    return finished(Subspace, _core.hamiltonian_subspace(arguments))


def shh_subspace(s: MatrixLike, h: MatrixLike, *, balance: bool = True,
                 structure_tolerance: float = 1e-12) -> Subspace:
    """The right deflating subspace of the finite eigenvalues of Hx = λSx with Re λ < 0.

    s, h : (2n, 2n) Real or complex, with SJ skew-Hermitian and HJ Hermitian.

    >>> isotrope.shh_subspace(2 * np.eye(2), [[3, 4], [4, -3]]).values.real
    array([-2.5])
    """
    arguments = dict(matrices(s=s, h=h), balance=balance, structure_tolerance=structure_tolerance,
                     limiting=False)
    return finished(Subspace, _core.shh_subspace(arguments))


def shh_factored_subspace(z: MatrixLike, h: MatrixLike, *, balance: bool = True,
                          structure_tolerance: float = 1e-12) -> Subspace:
    """The stable right deflating subspace of Hx = λSx with S = JZᴴJᵀZ.

    z, h : (2n, 2n) Real or complex, with HJ Hermitian.

    >>> isotrope.shh_factored_subspace(np.diag([1, 2]), [[3, 4], [4, -3]]).basis.shape
    (2, 1)
    """
    arguments = dict(matrices(z=z, h=h), balance=balance, structure_tolerance=structure_tolerance,
                     limiting=False)
    return finished(Subspace, _core.shh_factored_subspace(arguments))


def hamiltonian_schur(h: MatrixLike, *, sort: bool = True, min_block: int = 0,
                      mode: Literal["restart", "shrink"] = "shrink", limiting: bool = False,
                      balance: bool = True, structure_tolerance: float = 1e-12) -> HamiltonianSchur:
    """The Hamiltonian real Schur form HQ = QT, by the block method of Mehrmann, Schröder and Watkins.

    h : (2n, 2n) Real, with HJ symmetric.
    sort : Put the eigenvalues with Re λ < 0 first.
    min_block : The least number of pairs that are deflated together. 0 chooses it by n.
    mode : Where a block fails its test, decompose the rest afresh, or first look for a part that passes.
    limiting : As for `hamiltonian_subspace`.

    >>> np.diag(isotrope.hamiltonian_schur([[3, 4], [4, -3]]).t)
    array([-5.,  5.])
    """
    arguments = dict(real_matrices(h=h), sort=sort, min_block=min_block, mode=mode, limiting=limiting,
                     balance=balance, structure_tolerance=structure_tolerance)
    return finished(HamiltonianSchur, _core.hamiltonian_schur(arguments))


def shh_extended_schur(s: MatrixLike, h: MatrixLike, *, structure_tolerance: float = 1e-12) -> PencilSchur:
    """The ordered structured Schur form of Hx = λSx, extended to order 4n with each eigenvalue twice.

    s, h : (2n, 2n) With SJ skew-Hermitian and HJ Hermitian.

    >>> form = isotrope.shh_extended_schur(np.eye(2), [[3, 4], [4, -3]])
    >>> form.q.shape, form.stable
    ((4, 4), 2)
    """
    arguments = dict(complex_matrices(s=s, h=h), structure_tolerance=structure_tolerance)
    return finished(PencilSchur, _core.shh_extended_schur(arguments))


def shh_factored_extended_schur(z: MatrixLike, h: MatrixLike, *,
                                structure_tolerance: float = 1e-12) -> PencilSchur:
    """The same as `shh_extended_schur`, with S = JZᴴJᵀZ.

    z, h : (2n, 2n) With HJ Hermitian.

    >>> isotrope.shh_factored_extended_schur(np.eye(2), [[3, 4], [4, -3]]).z.shape
    (4, 4)
    """
    arguments = dict(complex_matrices(z=z, h=h), structure_tolerance=structure_tolerance)
    return finished(PencilSchur, _core.shh_factored_extended_schur(arguments))


def skew_pencil_schur(s: MatrixLike, n: MatrixLike, *, structure_tolerance: float = 1e-12) -> PencilSchur:
    """The real structured Schur form of Nx = μSx. The result's `h` is the form of N.

    s, n : Real and skew-Hamiltonian, of one even order.

    >>> form = isotrope.skew_pencil_schur(2 * np.eye(2), 6 * np.eye(2))
    >>> np.diag(form.h) / np.diag(form.s)
    array([3., 3.])
    """
    arguments = dict(real_matrices(s=s, n=n), structure_tolerance=structure_tolerance)
    return finished(PencilSchur, _core.skew_pencil_schur(arguments))


def skew_pencil_factored_schur(z: MatrixLike, n: MatrixLike, *,
                               structure_tolerance: float = 1e-12) -> PencilSchur:
    """The same as `skew_pencil_schur`, with S = JZᵀJᵀZ.

    z, n : Real, of one even order, with N skew-Hamiltonian.

    >>> isotrope.skew_pencil_factored_schur(np.eye(2), 6 * np.eye(2)).u.shape
    (2, 2)
    """
    arguments = dict(real_matrices(z=z, n=n), structure_tolerance=structure_tolerance)
    return finished(PencilSchur, _core.skew_pencil_factored_schur(arguments))
