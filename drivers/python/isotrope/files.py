"""Matrices and other files. The formats are those of the program, and are told apart by content."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from . import _core
from ._arrays import MatrixLike, Scalars, matrices, scipy_matrix
from ._distributed import Communicator, SparseCall, comm_handle
from ._result import Result, finished
from .errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]


def encoded_path(name: str, path: Any) -> bytes:
    if not isinstance(path, str | bytes | os.PathLike) or b"\0" in os.fsencode(path):
        raise InputError(f"{name} must be a path, not {path!r:.80}")
    return os.fsencode(path)


def read_matrix(path: PathLike) -> Scalars:
    """A matrix as a dense array, which is complex only if some entry is.

    path : A file, or "file:name" for one of several matrices in it.

    >>> isotrope.write_matrix("a.mtx", [[1, 2], [3, 4]])
    >>> isotrope.read_matrix("a.mtx")
    array([[1., 2.],
           [3., 4.]])
    """
    matrix: Scalars = SparseCall()(_core.read_matrix, path=encoded_path("path", path))
    return matrix


def read_sparse(path: PathLike) -> Any:
    """A matrix as a `scipy.sparse.csc_matrix`, with both triangles of a symmetric one.

    path : A file, or "file:name" for one of several matrices in it.

    >>> isotrope.write_matrix("a.mtx", np.eye(3))
    >>> isotrope.read_sparse("a.mtx").diagonal()
    array([1., 1., 1.])
    """
    return scipy_matrix(SparseCall()(_core.read_sparse, path=encoded_path("path", path)))


def write_matrix(path: PathLike, matrix: MatrixLike) -> None:
    """As a Matrix Market array with 17 digits. If that fails, an earlier file stays as it was.

    >>> isotrope.write_matrix("x.mtx", isotrope.care(0, 1, 1, 1).x)
    """
    _core.write_matrix(dict(matrices(matrix=matrix), path=encoded_path("path", path)))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FileInfo(Result):
    """What a file holds.

    facts : The fields of `isotrope info --json`.
    text : The same for people, which is also how it prints.
    """

    facts: dict[str, Any]
    text: str = field(repr=False)

    def __repr__(self) -> str:
        return self.text.rstrip()


def file_info(path: PathLike, *, comm: Communicator | None = None) -> FileInfo:
    """Reads and checks a case, a matrix, a mesh, measured values, or a list of nodes, unknowns or rows.

    >>> isotrope.file_info(isotrope.example("60e1.msh")).facts["kind"]
    'mesh'
    """
    record = SparseCall()(_core.file_info, path=encoded_path("path", path), comm=comm_handle(comm))
    record["facts"] = json.loads(record.pop("json"))
    return finished(FileInfo, record)


def example(name: str = "60e1.toml") -> Path:
    """The path of one of the cases or meshes that come with Isotrope.

    >>> isotrope.example("60e1.msh").is_file()
    True
    """
    files = {path.name: path for path in sorted((Path(__file__).parent / "meshes").iterdir())}
    if name not in files:
        raise InputError(f"there is no example {name!r}, only {', '.join(files)}")
    return files[name]


def libraries_in_use() -> dict[str, str]:
    """The version of each library that Isotrope stands on.

    >>> "MUMPS" in isotrope.libraries_in_use()
    True
    """
    versions: dict[str, str] = _core.libraries_in_use({})
    return versions
