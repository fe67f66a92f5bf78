"""One period of a periodic structure."""

import copy
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

from numpy.typing import ArrayLike

from . import _core
from ._arrays import MatrixLike, Reals, index_list, scipy_matrix, sparse_input
from ._case_text import CaseText, with_places
from ._distributed import Communicator, SparseCall, comm_handle
from .errors import InputError
from .files import PathLike, encoded_path


class Parameter(NamedTuple):
    """A number of a case, and its value in one run of a study."""

    key: str
    value: float


class Cell:
    """The unit cell that an Analysis solves: from matrices, or by `read`, `parse` or `from_dict`.

    Its dynamic stiffness is K + i·K_loss + iω·C − ω²·M, in SI units. It never changes, and can be pickled.
    Matrices and meshes are checked by the first call of an Analysis.

    period : In metres.
    stiffness, mass, structural_damping, viscous_damping : (n, n) K, M, K_loss and C: symmetric, dense or
        sparse, with both end faces. Only K may be complex.
    left, right : The rows on the two end faces, from 0 and in matching order.

    >>> k = 1e6 * np.array([[1, -1, 0], [-1, 2, -1], [0, -1, 1]])
    >>> isotrope.Cell(period=0.6, stiffness=k, mass=np.diag([0.5, 1, 0.5]), left=[0], right=[2])
    Cell(period=0.6, face_rows=1)
    """

    _handle: _core.Cell
    # What it was made from: the name of a method and its arguments, and then the numbers that were changed.
    _source: tuple[str, dict[str, Any]]
    _changes: tuple[Parameter, ...] = ()
    _halvings = 0

    def __init__(self, *, period: float, stiffness: MatrixLike | None, mass: MatrixLike | None,
                 left: ArrayLike, right: ArrayLike, structural_damping: MatrixLike | None = None,
                 viscous_damping: MatrixLike | None = None) -> None:
        given = dict(stiffness=stiffness, mass=mass, structural_damping=structural_damping,
                     viscous_damping=viscous_damping)
        arguments = dict({name: sparse_input(name, value) for name, value in given.items()}, period=period,
                         left=index_list("left", left), right=index_list("right", right))
        self._source = "cell_of_matrices", arguments
        self._build()

    @classmethod
    def read(cls, path: PathLike, *, comm: Communicator | None = None) -> "Cell":
        """From a case file. On a communicator, rank 0 reads it for all.

        >>> isotrope.Cell.read(isotrope.example("60e1.toml")).hz.shape
        (121,)
        """
        # Its files are read later, perhaps from another working directory.
        whole = os.path.join(os.getcwdb(), encoded_path("path", path))
        return cls._made("read_cell", dict(path=whole), comm)

    @classmethod
    def parse(cls, text: str, name: PathLike = "case.toml") -> "Cell":
        """From the text of a case file. Messages call it `name`, and the paths in it are relative to that.

        >>> path = isotrope.example("60e1.toml")
        >>> isotrope.Cell.parse(path.read_text(), path).pairs
        10
        """
        whole = os.path.join(os.getcwdb(), encoded_path("name", name))
        return cls._made("parse_cell", dict(text=text, name=whole))

    @classmethod
    def from_dict(cls, case: Mapping[str, Any], folder: PathLike = "") -> "Cell":
        """From a dictionary with the case file's tables and keys, as `tomllib` would read them.

        Lists may be arrays, paths are relative to `folder`, and a value of None is left out. As in the file,
        a response's `row` counts from 1. Without a "sweep", each call must be given its frequencies.

        >>> rail = dict(section=isotrope.example("60e1.msh"), unit="mm", period=0.6, slices=12,
        ...             young=210e9, poisson=0.3, density=7850)
        >>> pad = dict(length=0.16, stiffness=[40e6, 120e6, 40e6], loss_factor=0.2)
        >>> isotrope.Cell.from_dict(dict(rail=rail, support=[pad], sweep=dict(hz=[500, 1000]))).hz
        array([ 500., 1000.])
        """
        without_hz = isinstance(case, Mapping) and case.get("sweep") is None
        written = CaseText({**case, "sweep": {"hz": [1]}} if without_hz else case)
        name = os.path.join(os.getcwdb(), encoded_path("folder", folder), b"case")
        return cls._made("parse_cell", dict(text=written.text, name=name, places=written.places,
                                            without_hz=without_hz))

    def with_(self, key: str, value: float) -> "Cell":
        """The same case with one of its numbers changed. The keys are those of the program's --vary.

        >>> isotrope.Cell.read(isotrope.example()).with_("support.stiffness.y", 60e6).parameter
        Parameter(key='support.stiffness.y', value=60000000.0)
        """
        changed = copy.copy(self)
        with self._naming_keys():
            changed._handle = _core.cell_with(dict(cell=self._handle, key=key, value=value))
        changed._changes = *self._changes, Parameter(key, float(value))
        return changed

    def refined(self) -> "Cell":
        """The same [rail] with each edge of each element halved, for `mesh_check`.

        >>> track.refined()
        Cell('...60e1.toml', rail.order=1, rail.slices=4).refined()
        """
        changed = copy.copy(self)
        changed._handle, changed._halvings = _core.refined_cell(dict(cell=self._handle)), self._halvings + 1
        return changed

    def write(self, path: PathLike) -> None:
        """As a case file with the changes by `with_`, and with paths that lead from there to its files.

        A file needs a [sweep], so a dictionary without one gets `hz = [1]`.

        >>> track.write("coarse.toml")
        >>> isotrope.Cell.read("coarse.toml").pairs
        10
        """
        _core.write_cell(dict(cell=self._handle, path=encoded_path("path", path)))

    @property
    def hz(self) -> Reals:
        """The frequencies of the case's [sweep]. Empty for matrices."""
        hz: Reals = _core.cell_facts(dict(cell=self._handle))[0]
        return hz[:0] if self._source[1].get("without_hz") else hz

    @property
    def pairs(self) -> int | None:
        """How many waves the case asks for."""
        pairs: int | None = _core.cell_facts(dict(cell=self._handle))[1]
        return pairs

    @property
    def has_coordinates(self) -> bool:
        """Names of waves, decay rates, places given by `at` and pictures all need them."""
        return bool(_core.cell_facts(dict(cell=self._handle))[2])

    @property
    def parameter(self) -> Parameter | None:
        """The last change by `with_`. It labels this cell's results in a report or a plot."""
        return self._changes[-1] if self._changes else None

    def __repr__(self) -> str:
        maker, given = self._source
        if maker == "cell_of_matrices":
            return f"Cell(period={given['period']:g}, face_rows={len(given['left'])})"
        name = "a dictionary" if "places" in given else repr(os.fsdecode(given.get("path") or given["name"]))
        changes = "".join(f", {key}={value:g}" for key, value in self._changes)
        return f"Cell({name}{changes})" + self._halvings * ".refined()"

    def __copy__(self) -> "Cell":
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __getstate__(self) -> tuple[str, dict[str, Any], list[str], tuple[Parameter, ...], int]:
        maker, given = self._source
        matrices = {name: scipy_matrix(a) for name, a in given.items() if isinstance(a, _core.SparseInput)}
        return maker, given | matrices, list(matrices), self._changes, self._halvings

    def __setstate__(self, state: tuple[str, dict[str, Any], list[str], tuple[Parameter, ...], int]) -> None:
        maker, given, matrices, self._changes, self._halvings = state
        self._source = maker, given | {name: sparse_input(name, given[name]) for name in matrices}
        self._build()

    @classmethod
    def _made(cls, maker: str, given: dict[str, Any], comm: Communicator | None = None) -> "Cell":
        cell = object.__new__(cls)
        cell._source = maker, given
        cell._build(comm)
        return cell

    def _build(self, comm: Communicator | None = None) -> None:
        maker, given = self._source
        with self._naming_keys():
            self._handle = SparseCall()(getattr(_core, maker), **given, comm=comm_handle(comm))
            for key, value in self._changes:
                self._handle = _core.cell_with(dict(cell=self._handle, key=key, value=value))
            for _ in range(self._halvings):
                self._handle = _core.refined_cell(dict(cell=self._handle))

    @contextmanager
    def _naming_keys(self) -> Iterator[None]:
        """The lines that the library's errors name mean nothing to one who gave a dictionary."""
        try:
            yield
        except InputError as error:
            if "places" in (given := self._source[1]):
                error.args = with_places(str(error), os.fsdecode(given["name"]), given["places"]),
            raise


# A Cell, the path of a case file, or a dictionary with its keys.
Case: TypeAlias = Cell | PathLike | Mapping[str, Any]


def cell_of(case: Case, comm: Communicator | None) -> Cell:
    if isinstance(case, Cell):
        return case
    if isinstance(case, Mapping):
        return Cell.from_dict(case)
    if not isinstance(case, str | bytes | os.PathLike):
        raise InputError(f"the case must be a Cell, a path or a dictionary, not {type(case).__name__}")
    return Cell.read(case, comm=comm)
