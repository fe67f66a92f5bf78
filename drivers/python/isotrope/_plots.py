"""What the `plot` methods share. Matplotlib is imported by the first of them."""

from typing import Any, TypeAlias

from .cell import Parameter
from .errors import InputError

# Matplotlib's, which need not be installed.
Axes: TypeAlias = Any


def axes_for(ax: Axes | None, x: str, y: str, scales: tuple[str, str] = ("linear", "linear")) -> Axes:
    """The caller's axes, or those of a new figure, with these labels and scales."""
    if ax is None:
        try:
            import matplotlib.pyplot as plt
        except ImportError as error:
            raise ImportError("plot() needs Matplotlib: install python3-matplotlib, or matplotlib with pip",
                              name="matplotlib") from error
        ax = plt.subplots(layout="constrained")[1]
    ax.set(xlabel=x, ylabel=y, xscale=scales[0], yscale=scales[1])
    if scales[0] == "log":
        from matplotlib.ticker import LogLocator, NullFormatter

        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter(NullFormatter())
    ax.grid(True, alpha=0.3)
    return ax


def with_legend(ax: Axes) -> Axes:
    if ax.get_legend_handles_labels()[1]:
        ax.legend(fontsize="small")
    return ax


def label_of(name: str, parameter: Parameter | None) -> str:
    return ", ".join(filter(None, [name, f"{parameter[0]} = {parameter[1]:g}" if parameter else ""]))


def first_label(ax: Axes, label: str) -> str:
    """What several results on one axes share gets one entry in the legend."""
    return "" if label in ax.get_legend_handles_labels()[1] else label


def chosen(name: str, value: str, choices: dict[str, Any]) -> Any:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return choices[value]


def mark_failures(ax: Axes, x: Any, y: Any, converged: Any) -> None:
    if not converged.all():
        ax.plot(x[~converged], y[~converged], "rx", label=first_label(ax, "not converged"))


def plot_curve(ax: Axes, x: Any, y: Any, converged: Any, parameter: Parameter | None,
               style: dict[str, Any]) -> Axes:
    """One run's values by ascending x, labelled with its parameter."""
    order = x.argsort()
    own = dict(label=label_of("", parameter), marker="o" if len(order) == 1 else "")
    ax.plot(x[order], y[order], **dict(own, **style))
    mark_failures(ax, x, y, converged)
    return with_legend(ax)
