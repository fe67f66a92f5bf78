"""Numbers of a case, found from measured decay rates or receptances."""

from dataclasses import dataclass
from typing import Any

from ._arrays import Reals
from ._plots import Axes, axes_for, label_of, with_legend
from ._result import Fields, Record
from ._runs import Run, picked, run_fields
from .cell import Cell
from .errors import InputError


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FittedCurve(Fields):
    """A measured curve, and the fitted model at its frequencies: in dB/m or in m/N.

    label, quantity : The column's heading, and what it was taken for: "vertical decay rate", say.
    """

    label: str
    quantity: str
    hz: Reals
    measured: Reals
    model: Reals
    misfit_db: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Run):
    """The values that best give the measurements. A fit is no prediction.

    cell : The case with these values.
    uncertainties : The standard deviation of each value's logarithm: if small, its relative uncertainty.
    undetermined : The keys that the data leave open by more than a factor of 2.
    misfit_db, start_misfit_db : The r.m.s. of 10·log₁₀(model/measured) for decay rates, and of 20·log₁₀ for
        receptances.
    evaluations : Of the model at all frequencies.
    """

    cell: Cell
    values: dict[str, float]
    uncertainties: dict[str, float]
    undetermined: tuple[str, ...]
    misfit_db: float
    start_misfit_db: float
    curves: tuple[FittedCurve, ...]
    evaluations: int

    def plot(self, curve: int = 0, *, ax: Axes | None = None, **style: Any) -> Axes:
        """One of `curves`, measured and fitted. Returns Matplotlib's axes, and `style` goes to `Axes.plot`.

        >>> site = {"Frequency (Hz)": [450, 700], "Vertical decay rate (dB/m)": [2.5, 0.6]}
        >>> isotrope.fit(track, site, "support.stiffness.y").plot().get_ylabel()
        'Decay rate (dB/m)'
        """
        if curve not in range(len(self.curves)):
            raise InputError(f"curve must be from 0 to {len(self.curves) - 1}, not {curve!r}")
        shown = self.curves[curve]
        title = "Receptance (m/N)" if shown.quantity.endswith("receptance") else "Decay rate (dB/m)"
        ax, order = axes_for(ax, "Frequency (Hz)", title, ("log", "log")), shown.hz.argsort()
        ax.plot(shown.hz, shown.measured, "ko", fillstyle="none", label=shown.label)
        label = label_of(f"fitted, misfit {shown.misfit_db:.1f} dB", self.parameter)
        ax.plot(shown.hz[order], shown.model[order], **dict(dict(label=label), **style))
        return with_legend(ax)


def fit_fields(record: Record, start: Cell) -> Record:
    values, cell = record["values"], start
    for value in values:
        cell = cell.with_(value["key"], value["value"])
    return dict(run_fields(record, start.parameter), cell=cell,
                values={value["key"]: value["value"] for value in values},
                uncertainties={value["key"]: value["uncertainty"] for value in values},
                undetermined=tuple(value["key"] for value in values if not value["determined"]),
                curves=tuple(FittedCurve(**curve) for curve in record["curves"]),
                **picked(record, "misfit_db", "start_misfit_db", "evaluations"))
