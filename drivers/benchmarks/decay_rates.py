"""The decay rate in docs/validation.md: two pictures and their tables. Needs SciPy, Matplotlib and Gmsh."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from tables import ROOT, Blocks, table
from validation import POSITIONS, RAIL, Beam, Program, against_a_beam

# Every 24th of an octave, through 4 kHz, and the end of the range.
HZ = [*(4000 * 2 ** (np.arange(-151, 8) / 24)).tolist(), 5000.0]
MESHES = {"12 slices: the example": ("60e1.msh", 12), "24 slices": ("60e1.msh", 24),
          "24 slices, section halved": ("finer.msh", 24)}
COLOURS = "#d55e00", "#009e73", "#0072b2"


def rates(result: Any, direction: str, part: str = "points") -> np.ndarray:
    return np.array([item[f"{direction}_decay_rate_db_per_m"] for item in result[part]])


def rates_on_the_crown(result: Any) -> np.ndarray:
    """From the loaded node and those in line with it, which `solve` asks for."""
    squares = np.array([[re**2 + im**2 for re, im in point["transfer"]] for point in result["points"]])
    spans = RAIL["period"] * np.diff(np.r_[0, (POSITIONS[1:] + POSITIONS[:-1]) / 2, 72])
    return np.array(4.343 * squares[:, 0] / (squares @ spans))


def solve(program: Program, section: str, slices: int) -> Any:
    crown = [f"--at=0,0.172,{bays * RAIL['period']:.6f}" for bays in POSITIONS]
    bands = ["--no-third-octaves"] if (section, slices) == ("60e1.msh", 24) else []  # It is only drawn.
    return program("response", HZ, *bands, *crown, section=section, slices=slices)


def panels(*titles: str) -> tuple[Figure, list[Any]]:
    figure = Figure(figsize=(10, 4), layout="constrained")
    all_axes = list(figure.subplots(1, len(titles), sharey=True, squeeze=False)[0])
    ticks = [50, 100, 200, 500, 1000, 2000, 5000]
    for axes, title in zip(all_axes, titles):
        axes.set(xscale="log", yscale="log", xlim=(50, 5000), title=title, xlabel="Frequency (Hz)")
        axes.set_xticks(ticks, map(str, ticks))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.grid(which="both", color="#e4e7eb")
    all_axes[0].set_ylabel("Track decay rate (dB/m)")
    return figure, all_axes


def draw_against_the_beam(result: Any) -> None:
    figure, (axes,) = panels("Vertical decay rate of the 60E1 example")
    axes.plot(HZ, [Beam(hz).decay_rate() for hz in HZ], color="black", label="Timoshenko beam")
    axes.plot(HZ, rates(result, "vertical"), color=COLOURS[0], label="Isotrope")
    axes.legend()
    figure.savefig(ROOT / "docs/images/decay-rate-beam.png", dpi=90)


def draw_under_refinement(results: dict[str, Any]) -> None:
    figure, (vertical, lateral) = panels("Vertical (dotted: read at the loaded node)", "Lateral")
    for (label, result), colour in zip(results.items(), COLOURS):
        vertical.plot(HZ, rates(result, "vertical"), color=colour, linewidth=1.2)
        vertical.plot(HZ, rates_on_the_crown(result), color=colour, linewidth=1, linestyle=":")
        lateral.plot(HZ, rates(result, "lateral"), color=colour, linewidth=1.2, label=label)
    lateral.legend()
    figure.savefig(ROOT / "docs/images/decay-rate-refinement.png", dpi=90)


def changes(coarse: Any, fine: Any) -> str:
    rows = []
    for direction in "vertical", "lateral":
        for name, part in ("third octaves", "third_octaves"), ("narrow band", "points"):
            hz = np.array([item["hz"] for item in coarse[part]])
            change = abs(rates(fine, direction, part) / rates(coarse, direction, part) - 1)
            rows.append([f"{direction.capitalize()}, {name}",
                         *(f"{100 * change[hz <= top].max():.1f} %" for top in (1000, 2000, 4000, 5000))])
    return table(["Largest change", "To 1 kHz", "To 2 kHz", "To 4 kHz", "To 5 kHz"], rows)


def decay_rates(folder: Path, scratch: Path) -> Blocks:
    program = Program(folder / "isotrope", scratch)
    program.tool("gmsh", "60e1.geo", "-setnumber", "refinements", 1, "-save", "-o", "finer.msh")
    results = {label: solve(program, *mesh) for label, mesh in MESHES.items()}
    coarse, _, fine = results.values()
    draw_against_the_beam(coarse)
    draw_under_refinement(results)
    return {"beam": against_a_beam(program), "decay": changes(coarse, fine)}
