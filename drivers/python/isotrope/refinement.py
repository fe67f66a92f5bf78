"""How far a track's results depend on its mesh."""

from dataclasses import dataclass

from . import _core
from ._arrays import Reals
from ._result import Fields, Record, finished
from ._runs import Run, columns, run_fields
from .errors import InputError
from .responses import Response
from .train import MovingLoad, Rolling
from .waves import BandEdges, Sweep

CHECKS = {Sweep: _core.check_sweep, Response: _core.check_response, BandEdges: _core.check_band_edges,
          MovingLoad: _core.check_moving_load, Rolling: _core.check_rolling}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MeshChanges(Fields):
    """One kind of result at each frequency that both runs have.

    hz : 0 for a result that has no frequency.
    value, refined : Magnitudes, in the result's own unit.
    change : |value − refined| / |refined|. For a complex result, the phase counts.
    """

    hz: Reals
    value: Reals
    refined: Reals
    change: Reals


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MeshCheck(Run):
    """The status and the effort are the refined run's. A warning names each verdict that changes.

    results : By their names, such as "vertical decay rate, third octaves".
    """

    results: dict[str, MeshChanges]


def mesh_check(run: Run, refined: Run) -> MeshCheck:
    """Compares a run with the same one on `Cell.refined()`.

    >>> runs = [isotrope.band_edges(cell, 50, 150) for cell in (track, track.refined())]
    >>> all(changes.change.max() < 0.5 for changes in isotrope.mesh_check(*runs).results.values())
    True
    """
    if type(run) not in CHECKS or type(refined) is not type(run):
        raise InputError(f"run and refined must be two of {', or two of '.join(k.__name__ for k in CHECKS)}")
    record = CHECKS[type(run)](dict(run=run._record, refined=refined._record))
    arrays: dict[str, Record] = {
        own["result"]: columns(own["values"], float, "hz", "value", "refined", "change")
        for own in record["results"]}
    results = {name: MeshChanges(**own) for name, own in arrays.items()}
    return finished(MeshCheck, dict(run_fields(record, run.parameter), results=results))
