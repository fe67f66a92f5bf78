#!/usr/bin/python3
"""Measure the figures of the docs, and write them into their pages. Keep the machine otherwise idle."""

import argparse
import os
import re
import subprocess
import tempfile
from pathlib import Path

import dense
import examples
import sweeps
from small import small
from decay_rates import decay_rates
from tables import ROOT, Blocks, read_block, table, write_block
from validation import validation

# How the rows that the README repeats begin.
HEADLINES = ("A sweep", "Five frequencies", "All palindromic pairs and vectors by `sa1`",
             "Hamiltonian eigenvalues", "Skew-Hamiltonian/Hamiltonian eigenvalues, complex")
ONLY_THE_PLOT = """<style>body * { visibility: hidden; } #dispersion, #dispersion * { visibility: visible; }
#dispersion { position: fixed; top: 10px; left: 10px; width: 880px; } figcaption { display: none; }</style>"""


def picture(folder: Path, scratch: Path) -> Blocks:
    """The README's, from the example's report."""
    sweeps.isotrope(folder, "sweep", ROOT / "meshes/60e1.toml", "-o", scratch)
    report = scratch / "report.html"
    report.write_text(report.read_text() + ONLY_THE_PLOT)
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []  # Chromium's sandbox does not start as root.
    subprocess.run(["chromium", *as_root, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                    "--disable-background-networking", "--disable-component-update", "--disable-sync",
                    "--hide-scrollbars", f"--user-data-dir={scratch}/profile", "--window-size=900,500",
                    f"--screenshot={ROOT}/docs/images/dispersion.png", report.as_uri()],
                   check=True, capture_output=True)
    return {}


def machine(folder: Path, scratch: Path) -> Blocks:
    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()) or ["unknown"]
    cores = len(os.sched_getaffinity(0))
    blas = re.findall(r"BLAS +(.*)", examples.output(folder / "isotrope", "--version"))
    return {"machine": f"Measured on {cores} cores of the processor `{models[0]}`, with `{blas[0]}`."}


def headlines() -> str:
    lines = (read_block("sweeps") + read_block("full") + read_block("dense")).splitlines()
    rows = [line.strip("| ").split(" | ") for line in lines]
    return table(["Job", "Peer", "Ratio"],
                 [[row[0], *row[-2:]] for row in rows if row[0].startswith(HEADLINES)])


GROUPS = {"machine": machine, "sweeps": sweeps.speed, "full": sweeps.in_full, "cost": sweeps.cost,
          "dense": dense.solvers, "kernel": dense.kernel, "reading": dense.reading, "small": small,
          "palindromic": examples.palindromic, "hamiltonian": examples.hamiltonian,
          "lossless": examples.lossless, "validation": validation, "decay": decay_rates,
          "picture": picture}


def publish(blocks: Blocks) -> None:
    for name, text in blocks.items():
        print(text, end="\n\n", flush=True)
        write_block(name, text)
    write_block("headlines", headlines())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"only these of {', '.join(GROUPS)}")
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="made with the preset `check`")
    parser.add_argument("--carex", type=Path, help="the CAREX problems, which their one table needs")
    args = parser.parse_args()
    if unknown := set(args.groups) - set(GROUPS):
        parser.error(f"there is no group {', '.join(unknown)}")
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", OMPI_ALLOW_RUN_AS_ROOT="1",
                      OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    folder = args.build.resolve() / "bin"
    for group in args.groups or GROUPS:
        with tempfile.TemporaryDirectory() as scratch:
            publish(GROUPS[group](folder, Path(scratch)))
    if args.carex:
        publish(examples.carex(folder, args.carex))


if __name__ == "__main__":
    main()
