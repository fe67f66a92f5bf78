"""The waves of a periodic structure. Time goes as e^{+iωt}, and units are SI."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Complexes, Integers, Reals
from ._plots import Axes, axes_for, chosen, label_of, mark_failures, with_legend
from ._result import Fields, Record, Result
from ._runs import FrequencyRun, Run, frequency_fields, padded, picked
from .cell import Parameter

# For each array: the library's field, the type, and what stands for a wave that is missing.
WAVE_ARRAYS: dict[str, tuple[str, type, Any]] = dict(
    lambdas=("lambda", complex, np.nan), wavenumbers=("wavenumber", complex, np.nan),
    decay_db_per_m=("decay_db_per_m", float, np.nan), residuals=("residual", float, np.nan),
    errors=("error", float, np.nan), group_velocities=("group_velocity", float, np.nan),
    energy_velocities=("energy_velocity", float, np.nan), phase_velocities=("phase_velocity", float, np.nan),
    unfolded_wavenumbers=("unfolded_wavenumber", float, np.nan), branches=("branch", int, 0),
    names=("name", str, ""))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Waves(Fields):
    """The last axis counts waves, the least attenuated first. Each decays or carries energy towards +z.

    lambdas : u_right = λ·u_left across one period L.
    wavenumbers : k of λ = e^{−ikL} in rad/m, with its real part in [−π/L, π/L].
    decay_db_per_m : The attenuation.
    residuals, errors : On the full problem, and an estimate of the absolute error in λ.
    group_velocities, energy_velocities : In m/s. NaN for a wave that does not travel.
    unfolded_wavenumbers, phase_velocities : Re k + 2πm/L for the m that dominates the shape, and ω over it.
    branches : Waves of like shape at neighbouring frequencies share this number, which counts from 1.
    names : "vertical bending", "lateral bending", "torsion", "longitudinal", "lateral section mode",
        "vertical section mode", "axial section mode", or "" where the shape is not clear.
    """

    lambdas: Complexes
    wavenumbers: Complexes
    decay_db_per_m: Reals
    residuals: Reals
    errors: Reals
    group_velocities: Reals
    energy_velocities: Reals
    unfolded_wavenumbers: Reals
    phase_velocities: Reals
    branches: Integers
    names: NDArray[np.str_]


class StopBand(NamedTuple):
    """A range in which waves of this name exist and none travels. "" stands for all waves together."""

    name: str
    low_hz: float
    high_hz: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Sweep(Waves, FrequencyRun):
    """The arrays of `Waves`, each of the shape (len(hz), pairs). A wave that was not found is NaN."""

    period: float
    stop_bands: tuple[StopBand, ...]

    @property
    def shapes(self) -> NDArray[np.complex64]:
        """(len(hz), pairs, rows of a face) The displacements of the left face. Each wave's largest is 1."""
        found = {(i, j): wave["shape"] for i, point in enumerate(self._record["points"])
                 for j, wave in enumerate(point["waves"]) if wave["shape"].size}
        shapes = np.full((*self.lambdas.shape, max(map(len, found.values()), default=0)), np.nan, "complex64")
        for place, shape in found.items():
            shapes[place] = shape
        return shapes

    def plot(self, quantity: Literal["wavenumber", "decay", "group_velocity"] = "wavenumber", *,
             ax: Axes | None = None, **style: Any) -> Axes:
        """Over frequency, with a colour for each name of wave. Returns Matplotlib's axes.

        Wavenumbers and velocities are those of the waves that travel. `style` goes to `Axes.plot`.

        >>> isotrope.sweep(track, [500, 1000]).plot().get_ylabel()
        'Wavenumber (rad/m)'
        """
        wavenumbers = np.where(np.isnan(self.unfolded_wavenumbers), self.wavenumbers.real,
                               self.unfolded_wavenumbers)
        values, title, scale = chosen("quantity", quantity, dict(
            wavenumber=(np.where(np.isnan(self.group_velocities), np.nan, abs(wavenumbers)),
                        "Wavenumber (rad/m)", "linear"),
            decay=(np.where(self.decay_db_per_m > 0, self.decay_db_per_m, np.nan), "Decay (dB/m)", "log"),
            group_velocity=(self.group_velocities, "Group velocity (m/s)", "linear")))
        ax = axes_for(ax, "Frequency (Hz)", title, ("linear", scale))
        hz = np.broadcast_to(self.hz[:, None], values.shape)
        for name in np.unique(self.names[np.isfinite(values)]):
            label = label_of(name or ("other" if (self.names != "").any() else ""), self.parameter)
            own = self.names == name
            ax.plot(hz[own], values[own], **dict(dict(linestyle="", marker=".", label=label), **style))
        mark_failures(ax, hz, values, np.broadcast_to(self.point_converged[:, None], values.shape))
        return with_legend(ax)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ModeShapes(Waves, Result):
    """The arrays of `Waves` at one frequency, each of the shape (pairs,).

    displacements : (n, pairs) In the cell's rows, on rank 0. The next bay moves by λ times as much.
    """

    hz: float
    displacements: Complexes
    _record: Record = field(repr=False)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BandEdges(Run):
    """The undamped frequencies with λ = 1 and with λ = −1, ascending."""

    in_phase_hz: Reals
    out_of_phase_hz: Reals

    def plot(self, *, ax: Axes | None = None, **style: Any) -> Axes:
        """At the two ends of the Brillouin zone. Returns Matplotlib's axes.

        >>> isotrope.band_edges(track, 50, 1500).plot().get_xlabel()
        'Frequency (Hz)'
        """
        ax = axes_for(ax, "Frequency (Hz)", "Phase across a bay (π rad)")
        for phase, hz, name in (0, self.in_phase_hz, "in phase"), (1, self.out_of_phase_hz, "out of phase"):
            own = dict(linestyle="", marker="o", label=label_of(name, self.parameter))
            ax.plot(hz, np.full(len(hz), phase), **dict(own, **style))
        return with_legend(ax)


def wave_arrays(points: list[Record]) -> Record:
    return {name: padded([[wave[key] for wave in point["waves"]] for point in points], dtype, blank)
            for name, (key, dtype, blank) in WAVE_ARRAYS.items()}


def sweep_fields(record: Record, parameter: Parameter | None) -> Record:
    return dict(frequency_fields(record, parameter), **wave_arrays(record["points"]), period=record["period"],
                stop_bands=tuple(StopBand(**band) for band in record["stop_bands"]))


def mode_shape_fields(record: Record) -> Record:
    arrays = {name: array[0] for name, array in wave_arrays([record]).items()}
    return dict(picked(record, "converged", "warnings", "hz", "displacements"), **arrays, _record=record)
