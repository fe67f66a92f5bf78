"""What runs cost where there is no peer: over the size of the cell, and for each study of the example."""

from pathlib import Path

from matplotlib.figure import Figure

from sweeps import EXAMPLE, Run, estimate, isotrope, write_case
from tables import ROOT, Blocks, short, table

HEADER = ["Cell", "Unknowns", "Seconds", "GiB", "Estimate"]
# The example's values, and those that a fit starts from, which are each four times off.
FREE = {"support.stiffness.y": ("[40e6, 120e6, 40e6]", "[40e6, 480e6, 40e6]"),
        "support.loss_factor": ("\nloss_factor = 0.2", "\nloss_factor = 0.05"),
        "support.ballast_stiffness.y": ("[60e6, 120e6, 60e6]", "[60e6, 30e6, 60e6]"),
        "support.ballast_loss_factor": ("ballast_loss_factor = 1.0", "ballast_loss_factor = 0.25")}


def draw(runs: list[Run]) -> None:
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    curves = {"Seconds": [run.seconds for run in runs], "GiB": [run.gibibytes for run in runs]}
    for axes, (unit, values) in zip(figure.subplots(1, 2), curves.items()):
        axes.loglog([run.unknowns for run in runs], values, "o-", color="#0072b2")
        axes.set(xlabel="Unknowns", ylabel=unit)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.grid(which="both", color="#e4e7eb")
    figure.savefig(ROOT / "docs/images/cost.png", dpi=90)


def cost(name: str, run: Run) -> list[str]:
    return [name, f"{run.unknowns:,}", short(run.seconds), short(run.gibibytes)]


def sizes(folder: Path, scratch: Path) -> Blocks:
    cases = {size: write_case(size, scratch) for size in ("tiny", "small", "medium", "large")}
    runs = {size: isotrope(folder, "sweep", case) for size, case in cases.items()}
    draw(list(runs.values()))
    rows = [[*cost(f"The {size} cell", runs[size]), estimate(folder, cases[size])]
            for size in ("small", "large")]
    for name in ("60e1", "embedded"):
        case = ROOT / f"meshes/{name}.toml"
        run = isotrope(folder, "sweep", case)
        rows.append([*cost(f"`meshes/{name}.toml`", run), estimate(folder, case)])
    return {"sizes": table(HEADER, rows)}


def huge(folder: Path, cell: Path) -> Blocks:
    run = isotrope(folder, "sweep", cell / "case.toml", threads=2)
    row = [*cost("The huge cell, on two cores", run), estimate(folder, cell / "case.toml")]
    return {"huge": table(HEADER, [row])}


def studies(folder: Path, scratch: Path) -> Blocks:
    runs = {"`response`": isotrope(folder, "response", EXAMPLE)}
    runs["`response --tolerance 1e-3`"] = quick = isotrope(folder, "response", EXAMPLE, "--tolerance", "1e-3")
    runs |= {f"`{command}`": isotrope(folder, command, EXAMPLE) for command in ("moving-load", "rolling")}
    rows = [f"{band['hz']},{band['vertical_decay_rate_db_per_m']}" for band in quick.result["third_octaves"]]
    (scratch / "site.csv").write_text("\n".join(["Frequency (Hz),Vertical decay rate (dB/m)", *rows]))
    start = EXAMPLE.read_text().replace("60e1.msh", str(EXAMPLE.with_suffix(".msh")))
    for own, off in FREE.values():
        start = start.replace(own, off)
    (scratch / "start.toml").write_text(start)
    fit = isotrope(folder, "fit", scratch / "start.toml", "--measured", scratch / "site.csv",
                   "--free", ",".join(FREE))
    assert abs(fit.result["values"]["support.stiffness.y"] / 120e6 - 1) < 0.02, fit.result["values"]
    runs["`fit` of four values to its own bands, each four times off"] = fit
    return {"studies": table(["Study", "Unknowns", "Seconds", "GiB"], [cost(*row) for row in runs.items()])}
