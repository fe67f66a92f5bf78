"""A case's [train] on its track. Forces and motions are vertical, and units are SI."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from . import _core
from ._arrays import Complexes, Reals, Truths
from ._plots import Axes, axes_for, chosen, plot_curve
from ._result import Fields, Record
from ._runs import FrequencyRun, columns, frequency_fields, picked
from .cell import Parameter
from .errors import InputError


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PassageHistory(Fields):
    """What a fixed place feels as the axles pass, at t instants.

    time : (t,) In seconds, from when the first axle is over the sensor.
    displacement, error : (t,) Of the sensor in metres, positive upwards; and its largest error.
    pad_force : (t,) On the first support's pad in newtons, positive in compression. Empty without one.
    """

    time: Reals
    displacement: Reals
    pad_force: Reals
    error: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MovingLoad(FrequencyRun):
    """The steady state under the train. Harmonics are amplitudes at 1, 2, … times `passing_hz`.

    deflection, deflection_error : The mean under a constant wheel load in metres, positive downwards.
    critical_speed : The least at which the undamped track's deflection has no bound. The soil, which usually
        sets a far lower one, is not in the model.
    force_harmonics, resonance_speed : With a wheel: its contact force in newtons, and the speed at which the
        sleepers pass at its resonance.
    receptance, errors : (f,) The mean motion under a harmonic force that runs with the train, in m/N.
    """

    speed: float
    passing_hz: float
    deflection: float
    deflection_error: float
    deflection_harmonics: Reals
    history: PassageHistory
    critical_speed: float | None
    force_harmonics: Reals
    resonance_speed: float | None
    receptance: Complexes
    errors: Reals

    def plot(self, quantity: Literal["displacement", "pad_force", "receptance"] = "displacement", *,
             ax: Axes | None = None, **style: Any) -> Axes:
        """The history, or the receptance. Returns Matplotlib's axes, and `style` goes to `Axes.plot`.

        >>> isotrope.moving_load(track, [100]).plot("pad_force").get_ylabel()
        'Force in the pad (kN)'
        """
        values, title = chosen("quantity", quantity, dict(
            displacement=(1e3 * self.history.displacement, "Displacement (mm)"),
            pad_force=(self.history.pad_force / 1e3, "Force in the pad (kN)"),
            receptance=(abs(self.receptance), "Receptance (m/N)")))
        if not values.size:
            raise InputError(f"this result has no {quantity}")
        if quantity == "receptance":
            ax = axes_for(ax, "Frequency (Hz)", title, ("log", "log"))
            return plot_curve(ax, self.hz, values, self.point_converged, self.parameter, style)
        return plot_curve(axes_for(ax, "Time (ms)", title), 1e3 * self.history.time, values,
                          np.ones(len(values), bool), self.parameter, style)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RollingBands(Fields):
    """Levels with an entry for each third octave.

    roughness_db : Re 1 µm, before the contact filter.
    force_db, vibration_db : After it: re 1 N, and re 1 nm/s·√m.
    """

    hz: Reals
    roughness_db: Reals
    force_db: Reals
    vibration_db: Reals
    converged: Truths


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Rolling(FrequencyRun):
    """A wheel on a rough rail, as the r.m.s. over its place in the bay.

    contact_stiffness : In N/m: the case's, or by Hertz.
    roughness : The spectrum, in words.
    force_per_roughness : (f,) In N/m, with no contact filter.
    vibration_per_roughness : (f,) √∫|v(z)|²dz over the whole rail for the same roughness, in √m/s.
    """

    speed: float
    contact_stiffness: float
    roughness: str
    force_per_roughness: Reals
    vibration_per_roughness: Reals
    third_octaves: RollingBands

    def plot(self, quantity: Literal["vibration", "force", "roughness"] = "vibration", *,
             ax: Axes | None = None, **style: Any) -> Axes:
        """In third octaves. Returns Matplotlib's axes, and `style` goes to `Axes.plot`.

        >>> isotrope.rolling(track, [400, 630]).plot("force").get_ylabel()
        'Contact force (dB re 1 N)'
        """
        bands = self.third_octaves
        values, title = chosen("quantity", quantity, dict(
            vibration=(bands.vibration_db, "Vibration of the rail (dB re 1 nm/s·√m)"),
            force=(bands.force_db, "Contact force (dB re 1 N)"),
            roughness=(bands.roughness_db, "Roughness (dB re 1 µm)")))
        return plot_curve(axes_for(ax, "Frequency (Hz)", title, ("log", "linear")), bands.hz, values,
                          bands.converged, self.parameter, style)


def a_weighted_change(design: Rolling, reference: Rolling) -> float | None:
    """The A-weighted vibration level of a design less that of another, in dB, over the bands that both have.

    That is the change in the rail's noise if the two radiate alike. None if they share no band, or
    one that they share has not converged.

    >>> pads = (track.with_("support.stiffness.y", k) for k in (1e8, 9e8))
    >>> soft, stiff = (isotrope.rolling(pad, [630, 1000]) for pad in pads)
    >>> isotrope.a_weighted_change(stiff, soft) < 0
    True
    """
    if not (isinstance(design, Rolling) and isinstance(reference, Rolling)):
        raise InputError("design and reference must be results of `rolling`")
    change: float | None = _core.a_weighted_change(dict(design=design._record, reference=reference._record))
    return change


def moving_load_fields(record: Record, parameter: Parameter | None) -> Record:
    steady = picked(record, "speed", "passing_hz", "deflection", "deflection_error", "deflection_harmonics",
                    "critical_speed", "force_harmonics", "resonance_speed")
    return dict(frequency_fields(record, parameter), **steady, history=PassageHistory(**record["history"]),
                **columns(record["points"], complex, "receptance"),
                errors=columns(record["points"], float, "error")["error"])


def rolling_fields(record: Record, parameter: Parameter | None) -> Record:
    bands: Record = (columns(record["third_octaves"], float, "hz", "roughness_db", "force_db", "vibration_db")
                     | columns(record["third_octaves"], bool, "converged"))
    return dict(frequency_fields(record, parameter), third_octaves=RollingBands(**bands),
                **picked(record, "speed", "contact_stiffness", "roughness"),
                **columns(record["points"], float, "force_per_roughness", "vibration_per_roughness"))
