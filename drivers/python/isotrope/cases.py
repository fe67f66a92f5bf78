"""A function that solves makes an Analysis for one call, and takes the keywords of its method.

`case` is the path of a case file, a dictionary with its keys, or a Cell.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from . import _core
from ._distributed import Communicator
from ._measured import Measured
from ._result import finished
from .analysis import Analysis, WrittenFiles
from .cell import Case, cell_of
from .errors import InputError
from .files import PathLike, encoded_path
from .fitting import Fit
from .responses import Response
from .train import MovingLoad, Rolling
from .waves import BandEdges, Sweep


def sweep(case: Case, hz: ArrayLike | None = None, *, comm: Communicator | None = None,
          **options: Any) -> Sweep:
    """`Analysis.sweep` of a case: its waves, as arrays of the shape (len(hz), pairs).

    >>> sorted(isotrope.sweep(track, [2000], pairs=4).names[0])
    ['lateral bending', 'longitudinal', 'torsion', 'vertical bending']
    """
    return Analysis(case, comm=comm).sweep(hz, **options)


def response(case: Case, hz: ArrayLike | None = None, *, comm: Communicator | None = None,
             **options: Any) -> Response:
    """`Analysis.response` of a case: its receptance in m/N, and its decay rates in dB/m.

    >>> isotrope.response(track, [100, 1000]).receptance.imag < 0
    array([ True,  True])
    """
    return Analysis(case, comm=comm).response(hz, **options)


def band_edges(case: Case, low_hz: float | None = None, high_hz: float | None = None, *,
               comm: Communicator | None = None) -> BandEdges:
    """`Analysis.band_edges` of a case: its undamped frequencies in Hz with λ = 1 and λ = −1.

    >>> isotrope.band_edges(track, 50, 1500).converged
    True
    """
    return Analysis(case, comm=comm).band_edges(low_hz, high_hz)


def moving_load(case: Case, hz: ArrayLike | None = None, *, comm: Communicator | None = None,
                **options: Any) -> MovingLoad:
    """`Analysis.moving_load` of a case: the steady state under its [train].

    >>> round(isotrope.moving_load(track, [100]).passing_hz)
    139
    """
    return Analysis(case, comm=comm).moving_load(hz, **options)


def rolling(case: Case, hz: ArrayLike | None = None, *, comm: Communicator | None = None,
            **options: Any) -> Rolling:
    """`Analysis.rolling` of a case: the contact force and the rail's vibration under a rolling wheel.

    >>> isotrope.rolling(track, [500]).force_per_roughness.shape
    (1,)
    """
    return Analysis(case, comm=comm).rolling(hz, **options)


def fit(case: Case, measured: Measured, free: str | Iterable[str], *, comm: Communicator | None = None,
        **options: Any) -> Fit:
    """`Analysis.fit` of a case: the values of the keys `free` that best give the measurements.

    >>> site = {"Frequency (Hz)": [450, 700], "Vertical decay rate (dB/m)": [2.5, 0.6]}
    >>> fit = isotrope.fit(track, site, "support.stiffness.y")
    >>> fit.misfit_db < fit.start_misfit_db
    True
    """
    return Analysis(case, comm=comm).fit(measured, free, **options)


def export_cell(case: Case, folder: PathLike, hz: float | None = None) -> WrittenFiles:
    """Writes a [rail] case as a [cell] case, `folder`/case.toml, with its matrices in Matrix Market files.

    hz : The frequency that the matrices are for, if a value of the case varies with it.

    >>> isotrope.export_cell(track, "matrices").converged and isotrope.read_sparse("matrices/M.mtx").nnz > 0
    True
    """
    cell = cell_of(case, None)
    if hz is None and cell._source[1].get("without_hz"):
        raise InputError("the case has no sweep, so the export needs `hz`")
    record = _core.export_cell(dict(cell=cell._handle, folder=encoded_path("folder", folder), hz=hz))
    return finished(WrittenFiles, dict(record, files=tuple(map(Path, record["files"]))))
