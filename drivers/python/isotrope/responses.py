"""The response of an endless structure to a unit force. Time goes as e^{+iωt}, and units are SI."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arrays import Complexes, Reals
from ._messages import reworded
from ._plots import Axes, axes_for, chosen, first_label, plot_curve, with_legend
from ._result import Fields, Record
from ._runs import FrequencyRun, columns, frequency_fields, padded
from .cell import Parameter
from .errors import InputError

Direction: TypeAlias = Literal["x", "y", "z"]
Point: TypeAlias = Sequence[float] | Reals


@dataclass(frozen=True, kw_only=True)
class Receiver:
    """A displacement of the endless structure, by `at` or by `row`.

    at : (3,) In metres; z may lie in any bay. The nearest node is taken.
    direction : With `at`. By default that of the force.
    row, bay : A row of the cell, from 0, in this bay. The force acts in bay 0.
    """

    at: Point | None = None
    direction: Direction | None = None
    row: int | None = None
    bay: int = 0

    def __post_init__(self) -> None:
        if (self.at is None) == (self.row is None):
            raise InputError("a place needs either `at` or `row`")
        if self.at is None and self.direction is not None:
            raise InputError("`direction` goes with `at`: a row has its own")
        if self.row is None and self.bay != 0:
            raise InputError("`bay` goes with `row`: the z of `at` may lie in any bay")


def receiver_fields(receiver: Receiver) -> Record:
    if not isinstance(receiver, Receiver):
        raise InputError(f"receivers must hold Receiver objects, not {receiver!r}")
    return dict(vars(receiver), at=(0, 0, 0) if receiver.at is None else receiver.at)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ThirdOctaves(Fields):
    """Decay rates by EN 15461, with an entry for each band.

    hz : The nominal centres: 50, 63, 80, …
    vertical_limit_db_per_m, lateral_limit_db_per_m : The least that ISO 3095 asks for, or NaN.
    vertical_verdict, lateral_verdict : "passes", "fails", "unsuitable" for a rate that is too low to be
        measured, or "" where there is no limit.
    """

    hz: Reals
    vertical_decay_rate_db_per_m: Reals
    lateral_decay_rate_db_per_m: Reals
    vertical_limit_db_per_m: Reals
    lateral_limit_db_per_m: Reals
    vertical_verdict: NDArray[np.str_]
    lateral_verdict: NDArray[np.str_]

    def plot(self, direction: Literal["vertical", "lateral"] = "vertical", *, ax: Axes | None = None,
             **style: Any) -> Axes:
        """The rates against their limit, with the bands that do not pass marked.

        >>> bands = isotrope.response(track, [800, 1600]).third_octaves
        >>> "ISO 3095 limit" in bands.plot().get_legend_handles_labels()[1]
        True
        """
        rates, limits, verdicts = chosen("direction", direction, dict(
            vertical=(self.vertical_decay_rate_db_per_m, self.vertical_limit_db_per_m, self.vertical_verdict),
            lateral=(self.lateral_decay_rate_db_per_m, self.lateral_limit_db_per_m, self.lateral_verdict)))
        ax = axes_for(ax, "Frequency (Hz)", f"{direction.title()} decay rate (dB/m)", ("log", "log"))
        ax.plot(self.hz, rates, **dict(dict(label="model", marker="."), **style))
        if np.isfinite(limits).any():
            ax.plot(self.hz, limits, "k--", label=first_label(ax, "ISO 3095 limit"))
        for verdict, marker in ("fails", "rv"), ("unsuitable", "kx"):
            if (marked := verdicts == verdict).any():
                ax.plot(self.hz[marked], rates[marked], marker, label=first_label(ax, verdict))
        return with_legend(ax)


class Resonance(NamedTuple):
    """A peak of the receptance, in m/N. It is not resolved if it is too sharp for its height to be found."""

    hz: float
    direction: str
    receptance: float
    resolved: bool


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Response(FrequencyRun):
    """Arrays over f frequencies. All from `vertical_receptance` on need coordinates, and are NaN without.

    force : Where it acts, in words.
    receptance : (f,) Displacement per force at the force, in m/N.
    transfer : (f, receivers) The same at each receiver.
    residuals : (f,) ‖Zu − f‖ / ‖f‖ on the full problem.
    vertical_receptance, lateral_receptance : (f,) For a vertical and a lateral force at the same node.
    sensor_receptance : (f,) At the case's sensor, by default the rail's head without the dent under the
        force; and the same for those two forces.
    decay_rate_db_per_m : (f,) By EN 15461; and the same for those two forces.
    third_octaves : The rates in bands, with the verdict of ISO 3095.
    resonances : If they were asked for.
    """

    force: str
    receptance: Complexes
    transfer: Complexes
    residuals: Reals
    vertical_receptance: Complexes
    lateral_receptance: Complexes
    sensor_receptance: Complexes
    vertical_sensor_receptance: Complexes
    lateral_sensor_receptance: Complexes
    decay_rate_db_per_m: Reals
    vertical_decay_rate_db_per_m: Reals
    lateral_decay_rate_db_per_m: Reals
    third_octaves: ThirdOctaves
    resonances: tuple[Resonance, ...]

    @property
    def mobility(self) -> Complexes:
        """(f,) Velocity per force, in m/(N·s)."""
        return 2j * np.pi * self.hz * self.receptance

    @property
    def accelerance(self) -> Complexes:
        """(f,) Acceleration per force, in 1/kg."""
        return 2j * np.pi * self.hz * self.mobility

    def plot(self, quantity: Literal["receptance", "mobility", "accelerance", "phase", "decay_rate"]
             = "receptance", *, ax: Axes | None = None, **style: Any) -> Axes:
        """Over frequency. Returns Matplotlib's axes, and `style` goes to `Axes.plot`.

        >>> isotrope.response(track, [500, 1000]).plot("mobility").get_ylabel()
        'Mobility (m/(N·s))'
        """
        values, title, scale = chosen("quantity", quantity, dict(
            receptance=(abs(self.receptance), "Receptance (m/N)", "log"),
            mobility=(abs(self.mobility), "Mobility (m/(N·s))", "log"),
            accelerance=(abs(self.accelerance), "Accelerance (1/kg)", "log"),
            phase=(np.degrees(np.angle(self.receptance)), "Phase of the receptance (°)", "linear"),
            decay_rate=(self.decay_rate_db_per_m, "Decay rate (dB/m)", "log")))
        if quantity == "decay_rate" and np.isnan(values).all():
            raise InputError("this response has no decay rates: they need a cell with coordinates")
        ax = axes_for(ax, "Frequency (Hz)", title, ("log", scale))
        return plot_curve(ax, self.hz, values, self.point_converged, self.parameter, style)


def both(name: str) -> tuple[str, str]:
    return f"vertical_{name}", f"lateral_{name}"


def response_fields(record: Record, parameter: Parameter | None) -> Record:
    points, bands, rates = record["points"], record["third_octaves"], both("decay_rate_db_per_m")
    verdicts = {key: np.array([band[key] or "" for band in bands], str) for key in both("verdict")}
    peaks = record["resonances"]["peaks"] if record["resonances"] else []
    third_octaves: Record = dict(columns(bands, float, "hz", *rates, *both("limit_db_per_m")), **verdicts)
    return dict(frequency_fields(record, parameter), force=reworded(record["force"]),
                **columns(points, complex, "receptance", *both("receptance")),
                **columns(points, complex, "sensor_receptance", *both("sensor_receptance")),
                **columns(points, float, "decay_rate_db_per_m", *rates),
                residuals=columns(points, float, "residual")["residual"],
                transfer=padded([list(point["transfer"]) for point in points], complex, np.nan),
                third_octaves=ThirdOctaves(**third_octaves),
                resonances=tuple(Resonance(**peak) for peak in peaks))
