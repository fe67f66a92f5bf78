"""The manual's pictures of results, cut from reports on the 60E1 example by Chromium."""

import os
import subprocess
from pathlib import Path

from matplotlib import image

from sweeps import EXAMPLE, isotrope
from tables import ROOT, Blocks

# Everything else keeps its place but is not drawn, so the plots need no other layout.
ONLY = """<style>body * {{ visibility: hidden; }} #{0}, #{0} * {{ visibility: visible; }}
#{0} {{ position: fixed; top: 10px; left: 10px; width: {1}px; margin: 0; }}
figcaption {{ display: none; }}</style>"""


def cut(report: Path, figure: str, name: str, width: int = 880) -> None:
    page, picture = report.with_name("cut.html"), ROOT / f"docs/images/{name}.png"
    page.write_text(report.read_text() + ONLY.format(figure, width))
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []  # Chromium's sandbox does not start as root.
    subprocess.run(["chromium", *as_root, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                    "--disable-background-networking", "--disable-component-update", "--disable-sync",
                    "--hide-scrollbars", f"--user-data-dir={report.parent}/profile", "--window-size=900,900",
                    f"--screenshot={picture}", page.as_uri()], check=True, capture_output=True)
    pixels = image.imread(picture)
    drawn = (pixels != pixels[0, 0]).any(axis=(1, 2)).nonzero()[0]
    image.imsave(picture, pixels[:drawn[-1] + 10, :width + 20].copy(), metadata={"Software": None})


def pictures(folder: Path, scratch: Path) -> Blocks:
    isotrope(folder, "response", EXAMPLE, "-o", scratch, "--tolerance", "1e-3", threads=2)
    isotrope(folder, "moving-load", EXAMPLE, "-o", scratch, threads=2)
    for figure in "track", "dispersion", "receptance":
        cut(scratch / "report.html", figure, figure)
    cut(scratch / "report.html", "vertical-decay-rate", "decay-rate")
    cut(scratch / "report.html", "passage", "passage", 560)
    isotrope(folder, "rolling", EXAMPLE, "-o", scratch / "pads",
             "--vary", "support.stiffness.y=60e6,200e6,800e6")
    cut(scratch / "pads/report.html", "rolling-vibration", "rolling", 560)
    isotrope(folder, "fit", EXAMPLE, "-o", scratch / "fit", "--measured", ROOT / "drivers/examples/site.csv",
             "--free", "support.stiffness.y,support.loss_factor")
    cut(scratch / "fit/report.html", "fit-1", "fit")
    return {}
