"""Fits the 60E1 example's pad to measured decay rates, and plots the fitted track's verdict by ISO 3095.

usage: python3 fit_pad.py [MEASURED.csv [PICTURE.png]]
"""

import sys
from pathlib import Path

import isotrope

measured = sys.argv[1] if len(sys.argv) > 1 else str(Path(__file__).parent / "site.csv")
picture = sys.argv[2] if len(sys.argv) > 2 else "verdict.png"

analysis = isotrope.Analysis(isotrope.example("60e1.toml"))
fit = analysis.fit(measured, ["support.stiffness.y", "support.loss_factor"])
for key, value in fit.values.items():
    print(f"{key} = {value:.3g} ± {fit.uncertainties[key]:.0%}")

analysis.set_cell(fit.cell)
bands = analysis.response([250, 2500]).third_octaves
print("fails at", bands.hz[bands.vertical_verdict == "fails"], "Hz")

ax = bands.plot("vertical", label=f"fitted, misfit {fit.misfit_db:.1f} dB")
ax.plot(fit.curves[0].hz, fit.curves[0].measured, "ko", fillstyle="none", label="measured")
ax.legend()
ax.figure.savefig(picture)
