"""From what users hold to what the extension takes: double precision, with contiguous columns."""

import sys
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from .errors import InputError


class SparseMatrix(Protocol):
    """A matrix or an array of `scipy.sparse`, in any format."""

    def tocsc(self) -> Any: ...


MatrixLike: TypeAlias = ArrayLike | SparseMatrix
Reals: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
Integers: TypeAlias = NDArray[np.integer[Any]]
Truths: TypeAlias = NDArray[np.bool_]
# Real for real input, and complex otherwise.
Scalars: TypeAlias = NDArray[Any]

REAL, COMPLEX = np.dtype(float), np.dtype(complex)


def is_sparse(value: object) -> bool:
    """Without importing SciPy, which is slow: a caller who has a sparse matrix has imported it already."""
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def is_operator(value: object) -> bool:
    return hasattr(value, "matvec") and hasattr(value, "shape")


def numbers(name: str, value: Any) -> Scalars:
    """An array of any shape and numeric type."""
    if type(value) is not np.ndarray:
        if is_operator(value):
            raise InputError(f"{name} must be a matrix: this solver cannot work with a LinearOperator")
        if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
            raise InputError(f"{name} has masked entries")
        try:
            value = value.toarray() if is_sparse(value) else np.asarray(value)
        except ValueError as error:
            raise InputError(f"{name} is not an array of numbers: {error}") from None
    array: Scalars = value
    if array.dtype.kind in "biufc":
        return array
    if array.dtype.kind == "O" and not any(isinstance(x, str | bytes | None) for x in array.flat):
        try:
            array = array.astype(complex)
            return array if array.imag.any() else array.real
        except (TypeError, ValueError, OverflowError):
            pass
    raise InputError(f"{name} must hold numbers, in rows of one length, but has the type {array.dtype}")


def real_part(name: str, array: Scalars) -> Scalars:
    if array.dtype.kind == "c" and array.imag.any():
        raise InputError(f"{name} must be real")
    return array.real


def by_columns(array: Scalars, dtype: np.dtype[Any]) -> Scalars:
    """The matrix itself if the solvers can read it in place, as they can a block of a Fortran array."""
    if array.dtype == dtype and array.flags.aligned:
        down, across = array.strides
        if down == dtype.itemsize and across % down == 0 and across >= down * len(array):
            return array
    return np.require(array, dtype, ["F", "A"])


def matrix(name: str, value: Any) -> Scalars:
    """Of any numeric type. A single number is 1 × 1."""
    array = numbers(name, value)
    if array.ndim == 2:
        return array
    if array.ndim < 2 and array.size == 1:
        return array.reshape(1, 1)
    raise InputError(f"{name} must be a matrix, but has the shape {array.shape}")


def real_matrices(**given: Any) -> dict[str, Any]:
    return {name: by_columns(real_part(name, matrix(name, value)), REAL) for name, value in given.items()}


def complex_matrices(**given: Any) -> dict[str, Any]:
    return {name: by_columns(matrix(name, value), COMPLEX) for name, value in given.items()}


def matrices(**given: Any) -> dict[str, Any]:
    """All complex if one is, and all real otherwise."""
    arrays = {name: matrix(name, value) for name, value in given.items()}
    dtype = COMPLEX if any(array.dtype.kind == "c" for array in arrays.values()) else REAL
    return {name: by_columns(array, dtype) for name, array in arrays.items()}


def real_list(name: str, value: Any) -> list[float]:
    """From one number or a sequence of them."""
    array = real_part(name, numbers(name, value))
    if array.ndim > 1:
        raise InputError(f"{name} must be a number or a sequence of them, but has the shape {array.shape}")
    return [float(x) for x in array.reshape(-1)]


def index_list(name: str, value: Any) -> list[int]:
    """Whole numbers may be floats, as `numpy.loadtxt` gives them."""
    array = numbers(name, value)
    if array.dtype.kind == "b":
        raise InputError(f"{name} must list numbers, and is a mask: pass numpy.flatnonzero of it")
    values = real_list(name, array)
    if not all(x.is_integer() for x in values):
        raise InputError(f"{name} must hold whole numbers")
    return [int(x) for x in values]


def compressed_columns(name: str, value: Any) -> tuple[Scalars, Integers, Integers, tuple[int, int]]:
    """The entries, their rows, where each column starts, and the shape. `value` stays as it is."""
    if not is_sparse(value):
        array = matrix(name, value)
        columns, rows = np.nonzero(array.T)
        return array[rows, columns], rows, np.searchsorted(columns, range(array.shape[1] + 1)), (
            array.shape[0], array.shape[1])
    try:
        given = value.tocsc()
        own = sys.modules["scipy.sparse"].csc_matrix((given.data, given.indices, given.indptr), given.shape)
        own.check_format(full_check=True)
    except ValueError as error:
        raise InputError(f"{name} is no valid sparse matrix: {error}") from None
    if not own.has_canonical_format:
        own = own.copy()
        own.sum_duplicates()
    return own.data, own.indices, own.indptr, own.shape


def sparse_input(name: str, value: Any) -> _core.SparseInput | None:
    """The library's own copy of a dense or sparse matrix."""
    if value is None:
        return None
    data, indices, indptr, (rows, columns) = compressed_columns(name, value)
    if max(rows, columns, len(data)) >= 2**31:
        raise InputError(f"{name} has 2³¹ or more rows, columns or entries")
    handle: _core.SparseInput = _core.sparse_input(dict(
        data=np.require(data, COMPLEX if data.dtype.kind == "c" else REAL, ["C", "A"]),
        indices=np.require(indices, np.intc, ["C", "A"]), indptr=np.require(indptr, np.intc, ["C", "A"]),
        rows=rows, columns=columns))
    return handle


def scipy_matrix(handle: _core.SparseInput) -> Any:
    """A `csc_matrix` with a copy of the library's matrix."""
    from scipy.sparse import csc_matrix

    data, indices, indptr, rows, is_complex = _core.sparse_arrays(dict(matrix=handle))
    return csc_matrix((data if is_complex else data.real.copy(), indices, indptr), (rows, len(indptr) - 1))
