"""The fit to a measured track in docs/validation.md."""

from pathlib import Path

from sweeps import isotrope
from tables import Blocks, short, table

# By key: what it is, and its unit in SI.
FREE = {"support.stiffness.y": ("Pad, vertical (MN/m)", 1e6),
        "support.stiffness.x": ("Pad, lateral (MN/m)", 1e6),
        "support.roll_stiffness": ("Pad, in roll (MN·m/rad)", 1e6),
        "support.loss_factor.y": ("Pad's loss factor, vertical", 1),
        "support.loss_factor.x": ("Pad's loss factor, lateral", 1),
        "support.roll_loss_factor": ("Pad's loss factor, in roll", 1),
        "support.ballast_stiffness.y": ("Ballast, vertical (MN/m)", 1e6),
        "support.ballast_stiffness.x": ("Ballast, lateral (MN/m)", 1e6),
        "rail.loss_factor": ("Rail's loss factor", 1)}


def measured_track(folder: Path, rates: Path) -> Blocks:
    fit = isotrope(folder, "fit", Path(__file__).with_name("sbb.toml"), "--measured", rates,
                   "--free", ",".join(FREE), threads=2).result
    values = [[name, short(fit["values"][key] / unit),
               "not determined" if key in fit["undetermined"] else f"{100 * fit['uncertainties'][key]:.0f} %"]
              for key, (name, unit) in FREE.items()]
    misfits = [[curve["quantity"].capitalize(), f"{curve['misfit_db']:.1f}"] for curve in fit["curves"]]
    return {"measured-misfits": table(["", "Misfit (dB)"], misfits),
            "measured-values": table(["", "Fitted", "Uncertainty"], values)}
