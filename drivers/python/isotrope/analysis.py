"""A Cell solved over frequency.

The keywords that the runs share are:

hz : (f,) Positive frequencies, in any order. By default the case's.
tolerance : The relative error that the result may have. A larger one is quicker.
solver : The sparse factorisation. UMFPACK runs on one rank.
group_size : The ranks that share one copy of the model, or 0 to choose by its size and the memory.
progress : Called on rank 0 with the frequencies done and their total. What it raises ends the run.
checkpoint, resume : A folder in which each frequency is stored as it is finished; and whether to take up
    what it holds.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from . import _core
from ._arrays import real_list
from ._distributed import TURNS, Communicator, SparseCall, comm_handle
from ._measured import Measured, measured_files
from ._result import Record, Result, finished
from ._runs import Run, picked, run_fields
from .cell import Case, Cell, cell_of
from .errors import InputError
from .files import PathLike, encoded_path
from .fitting import Fit, fit_fields
from .krylov import Solver
from .refinement import MeshCheck
from .responses import Direction, Point, Receiver, Response, receiver_fields, response_fields
from .train import MovingLoad, Rolling, moving_load_fields, rolling_fields
from .waves import BandEdges, ModeShapes, Sweep, mode_shape_fields, sweep_fields

SweepMethod: TypeAlias = Literal["auto", "gtshira", "tshira", "sa1", "sa2", "krylov-schur"]
Progress: TypeAlias = Callable[[int, int], object]
# The library's lists of what a report shows.
REPORTED: dict[type, str] = {Sweep: "sweeps", Response: "responses", MovingLoad: "moving_loads",
                             Rolling: "rollings", Fit: "fits", MeshCheck: "mesh_checks"}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class WrittenFiles(Result):
    """`converged` is False if a file could not be written."""

    files: tuple[Path, ...]


class Analysis:
    """Solves a cell, and keeps its factorisations and reduced bases from call to call.

    case : A Cell, the path of a case file, or a dictionary with its keys.
    comm : The ranks that share the work. All make the same calls, and get the same results.

    A basis is built anew for other options or places, or for a higher frequency than it was made for. An
    analysis can go on being used after an error or Ctrl-C. Pickling it keeps only its cell.

    >>> analysis = isotrope.Analysis(track)
    >>> [analysis.sweep([hz], pairs=4).factorizations for hz in (1000, 900)]
    [1, 0]
    """

    def __init__(self, case: Case, *, comm: Communicator | None = None) -> None:
        self._cell = cell_of(case, comm)
        self._handle = SparseCall()(_core.analysis, cell=self._cell._handle, comm=comm_handle(comm))
        # The library has its own copy of the communicator, and the caller may free theirs.
        self._ranks: int = 1 if comm is None else getattr(comm, "size")
        self._running = False

    def __del__(self, discard: Callable[[dict[str, Any], str], None] = TURNS.discard) -> None:
        discard(vars(self), "_handle")

    def __reduce__(self) -> tuple[type, tuple[Cell]]:
        return type(self), (self._cell,)

    def __repr__(self) -> str:
        return f"Analysis({self._cell!r})"

    @property
    def cell(self) -> Cell:
        return self._cell

    def set_cell(self, case: Case) -> None:
        """For a parameter study. What is kept stays if only moduli, springs, masses or damping have changed.

        >>> analysis = isotrope.Analysis(track)
        >>> for pad in 60e6, 120e6:
        ...     analysis.set_cell(analysis.cell.with_("support.stiffness.y", pad))
        ...     print(analysis.response([500]).factorizations)
        1
        0
        """
        cell = cell_of(case, None)
        self._call(_core.set_cell, cell=cell._handle)
        self._cell = cell

    def sweep(self, hz: ArrayLike | None = None, pairs: int | None = None, *, method: SweepMethod = "auto",
              tolerance: float = 1e-6, exact_residuals: bool = False, solver: Solver = "auto",
              group_size: int = 0, progress: Progress | None = None, checkpoint: PathLike | None = None,
              resume: bool = False) -> Sweep:
        """The least attenuated waves at each frequency, as arrays of the shape (len(hz), pairs).

        pairs : How many, in place of the case's or of 10. More than the cell has gives all.
        method : "auto" shares a basis between frequencies. The others solve the full problem at each.
        exact_residuals : Take each residual with the full matrices, instead of bounding it by a sketch.

        `help(isotrope.analysis)` has the other keywords.

        >>> isotrope.Analysis(track).sweep([500, 1000, 2000], pairs=4).decay_db_per_m.shape
        (3, 4)
        """
        record = self._run(_core.sweep, solver, group_size, progress, checkpoint, resume, hz=self._hz(hz),
                           pairs=pairs, method=method, tolerance=tolerance, exact_residuals=exact_residuals)
        return finished(Sweep, sweep_fields(record, self._cell.parameter))

    def response(self, hz: ArrayLike | None = None, *, row: int | None = None, at: Point | None = None,
                 direction: Direction | None = None, receivers: Iterable[Receiver] = (),
                 third_octaves: bool = True, resonances: bool = False, tolerance: float = 1e-6,
                 solver: Solver = "auto", group_size: int = 0, progress: Progress | None = None,
                 checkpoint: PathLike | None = None, resume: bool = False) -> Response:
        """The receptance and the decay rates of the endless structure, under a unit force.

        row : The row of the cell that the force acts on, from 0, in place of the case's [response].
        at, direction : Or its place in metres, and its direction, by default "y".
        receivers : The places of the result's `transfer`.
        third_octaves : Integrate the decay rates over the bands in the range of `hz`, and judge them.
        resonances : Find the peaks of the receptance, with a few more frequencies beside each.

        `help(isotrope.analysis)` has the other keywords.

        >>> far = isotrope.Receiver(at=(0, 0.172, 6.0))
        >>> response = isotrope.Analysis(track).response([100, 200], receivers=[far])
        >>> abs(response.transfer[:, 0]) < abs(response.receptance)
        array([ True,  True])
        """
        own_force = any(given is not None for given in (row, at, direction))
        if not own_force and self._cell._source[0] == "cell_of_matrices":
            raise InputError("a response needs `row`, which says where the force acts")
        force = receiver_fields(Receiver(at=at, direction=direction, row=row)) if own_force else None
        places = [receivers] if isinstance(receivers, Receiver) else receivers
        record = self._run(_core.response, solver, group_size, progress, checkpoint, resume, hz=self._hz(hz),
                           force=force, receivers=list(map(receiver_fields, places)), tolerance=tolerance,
                           third_octaves=third_octaves, resonances=resonances)
        return finished(Response, response_fields(record, self._cell.parameter))

    def moving_load(self, hz: ArrayLike | None = None, *, tolerance: float = 1e-3, solver: Solver = "auto",
                    group_size: int = 0, progress: Progress | None = None, checkpoint: PathLike | None = None,
                    resume: bool = False) -> MovingLoad:
        """The steady state under the case's [train], and under harmonic forces at its speed.

        `help(isotrope.analysis)` has the keywords.

        >>> f"{isotrope.Analysis(track).moving_load([100]).deflection:.0e} m"
        '...e-04 m'
        """
        record = self._run(_core.moving_load, solver, group_size, progress, checkpoint, resume,
                           hz=self._hz(hz), tolerance=tolerance)
        return finished(MovingLoad, moving_load_fields(record, self._cell.parameter))

    def rolling(self, hz: ArrayLike | None = None, *, tolerance: float = 1e-3, solver: Solver = "auto",
                group_size: int = 0, progress: Progress | None = None, checkpoint: PathLike | None = None,
                resume: bool = False) -> Rolling:
        """The wheel of the case's [train] on a rough rail: at `hz`, and in the third octaves of their range.

        `help(isotrope.analysis)` has the keywords.

        >>> isotrope.Analysis(track).rolling([355, 710]).third_octaves.hz
        array([400., 500., 630.])
        """
        record = self._run(_core.rolling, solver, group_size, progress, checkpoint, resume, hz=self._hz(hz),
                           tolerance=tolerance)
        return finished(Rolling, rolling_fields(record, self._cell.parameter))

    def fit(self, measured: Measured, free: str | Iterable[str], *, tolerance: float = 1e-3,
            solver: Solver = "auto", progress: Progress | None = None, checkpoint: PathLike | None = None,
            resume: bool = False) -> Fit:
        """Numbers of the case from measured decay rates or receptances. The analysis keeps its own cell.

        measured : Files, or tables as dictionaries of columns.
        free : Keys as for `Cell.with_`. The search starts from the case's values.

        `help(isotrope.analysis)` has the other keywords. `progress` counts the evaluations of the model.

        >>> site = isotrope.response(track.with_("support.stiffness.y", 300e6), [300, 450, 700])
        >>> table = {"Frequency (Hz)": site.hz, "Receptance (m/N)": abs(site.sensor_receptance)}
        >>> fit = isotrope.Analysis(track).fit(table, "support.stiffness.y")
        >>> round(fit.values["support.stiffness.y"], -7)
        300000000.0
        """
        with measured_files(measured) as files:
            record = self._run(_core.fit, solver, 0, progress, checkpoint, resume, measured=files,
                               free=[free] if isinstance(free, str) else free, tolerance=tolerance)
        return finished(Fit, fit_fields(record, self._cell))

    def band_edges(self, low_hz: float | None = None, high_hz: float | None = None) -> BandEdges:
        """All undamped frequencies with λ = 1 or λ = −1 in a range, by default that of the case.

        >>> edges = isotrope.Analysis(track).band_edges(50, 1500)
        >>> bool(edges.in_phase_hz[0] < edges.out_of_phase_hz[-1] <= 1500)
        True
        """
        if None in (low_hz, high_hz) and not self._cell.hz.size:
            raise InputError("this cell has no frequencies of its own: give low_hz and high_hz")
        record = self._call(_core.band_edges, low_hz=self._cell.hz.min() if low_hz is None else low_hz,
                            high_hz=self._cell.hz.max() if high_hz is None else high_hz)
        return finished(BandEdges, dict(run_fields(record, self._cell.parameter),
                                        **picked(record, "in_phase_hz", "out_of_phase_hz")))

    def mode_shapes(self, hz: float, pairs: int | None = None, *, method: SweepMethod = "auto",
                    tolerance: float = 1e-6, solver: Solver = "auto", group_size: int = 0) -> ModeShapes:
        """The waves of a sweep at one frequency, with their displacements in the whole cell.

        >>> isotrope.Analysis(track).mode_shapes(500, pairs=4).displacements.shape[1]
        4
        """
        record = self._run(_core.mode_shapes, solver, group_size, None, None, False, hz=hz, pairs=pairs,
                           method=method, tolerance=tolerance, exact_residuals=False)
        return finished(ModeShapes, mode_shape_fields(record))

    def write_mode_shape(self, path: PathLike, shapes: ModeShapes, wave: int, bays: int = 3) -> None:
        """On rank 0: one of those waves, from 0, over so many bays, as a VTU file for ParaView.

        >>> analysis = isotrope.Analysis(track)
        >>> analysis.write_mode_shape("wave.vtu", analysis.mode_shapes(500, pairs=4), 0)
        """
        if not isinstance(shapes, ModeShapes):
            raise InputError(f"shapes must be a result of mode_shapes, not {type(shapes).__name__}")
        self._call(_core.write_mode_shape, path=encoded_path("path", path), shapes=shapes._record, wave=wave,
                   bays=bays)

    def report(self, *results: Run | Iterable[Run], title: str = "", measured: Measured = ()) -> str:
        """One HTML page with plots of results for this cell. It needs no network.

        results : Of each kind one, or those of a study, each with its `parameter`.
        measured : Values to lay over the plots: files, or tables as dictionaries of columns.

        >>> analysis = isotrope.Analysis(track)
        >>> "<svg" in analysis.report(analysis.response([500, 1000]), title="Line 7")
        True
        """
        with measured_files(measured) as files:
            page: str = self._call(_core.report, **_by_kind(results), title=title, measured=files)
        return page

    def write(self, folder: PathLike, *results: Run | Iterable[Run], title: str = "",
              measured: Measured = ()) -> WrittenFiles:
        """On rank 0: the tables and the report, as the program's -o writes them.

        >>> analysis = isotrope.Analysis(track)
        >>> [path.name for path in analysis.write("out", analysis.sweep([500], pairs=4)).files]
        ['waves.csv', 'stop-bands.csv', 'report.html']
        """
        with measured_files(measured) as files:
            record = self._call(_core.write_folder, path=encoded_path("folder", folder), **_by_kind(results),
                                title=title, measured=files)
        return finished(WrittenFiles, dict(record, files=tuple(map(Path, record["files"]))))

    def _hz(self, hz: ArrayLike | None) -> list[float]:
        if hz is None and not self._cell.hz.size:
            raise InputError("this cell has no frequencies of its own: give hz")
        return real_list("hz", self._cell.hz if hz is None else hz)

    def _run(self, function: Callable[[Record], Any], solver: Solver, group_size: int,
             progress: Progress | None, checkpoint: PathLike | None, resume: bool, **arguments: Any) -> Any:
        if not (progress is None or callable(progress)):
            raise InputError(f"progress must be a function of (done, total), not {progress!r}")
        if resume and checkpoint is None:
            raise InputError("resume=True needs `checkpoint`, the folder to take up")
        call = SparseCall()
        run = dict(solver=solver, group_size=group_size,
                   progress=None if progress is None else call.callback(progress))
        return self._call(function, call, **arguments, run=run, resume=resume,
                          checkpoint="" if checkpoint is None else encoded_path("checkpoint", checkpoint))

    def _call(self, function: Callable[[Record], Any], call: SparseCall | None = None, /,
              **arguments: Any) -> Any:
        with TURNS.taken(), self._cell._naming_keys():
            if self._running:
                raise InputError("this analysis is in the middle of a run, so `progress` cannot use it")
            try:
                self._running = True
                return (call or SparseCall())(function, analysis=self._handle, ranks=self._ranks, **arguments)
            finally:
                self._running = False


def _by_kind(given: Iterable[Run | Iterable[Run]]) -> dict[str, list[Record]]:
    lists: dict[str, list[Record]] = {name: [] for name in REPORTED.values()}
    for run in (run for item in given for run in (item if isinstance(item, Iterable) else [item])):
        if type(run) not in REPORTED:
            raise InputError(f"a report shows {', '.join(kind.__name__ for kind in REPORTED)}, and no "
                             + type(run).__name__)
        parameter = run.parameter and dict(zip(("key", "value"), run.parameter))
        lists[REPORTED[type(run)]].append(dict(run._record, parameter=parameter))
    if not any(lists.values()):
        raise InputError("there are no results to show")
    if any(len(runs) > 1 and not all(run["parameter"] for run in runs) for runs in lists.values()):
        raise InputError("several results of one kind each need a `parameter`: make their cells by `with_`, "
                         "or give it by dataclasses.replace(result, parameter=(key, value))")
    return lists
