"""Each function makes an Analysis for one call, and takes the keywords of its method.

`case` is the path of a case file, a dictionary with its keys, or a Cell.
"""

from typing import Any

from numpy.typing import ArrayLike

from ._distributed import Communicator
from .analysis import Analysis
from .cell import Case
from .responses import Response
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
