#!/usr/bin/python3
"""Measure the figures of the docs, and write them into their pages. Keep the machine otherwise idle."""

import argparse
import os
import re
import tempfile
from pathlib import Path

import cost
import dense
import examples
import ranks
import sweeps
from decay_rates import decay_rates
from measured_track import measured_track
from pictures import pictures
from small import small
from tables import ROOT, Blocks, read_block, table, write_block
from validation import validation

# How the rows that the README repeats begin.
HEADLINES = ("A sweep", "Five frequencies", "All palindromic pairs and vectors by `sa1`",
             "Hamiltonian eigenvalues", "Skew-Hamiltonian/Hamiltonian eigenvalues, complex")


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


GROUPS = {"machine": machine, "sweeps": sweeps.speed, "full": sweeps.in_full, "sizes": cost.sizes,
          "studies": cost.studies, "ranks": ranks.counts,
          "dense": dense.solvers, "kernel": dense.kernel, "reading": dense.reading, "small": small,
          "palindromic": examples.palindromic, "hamiltonian": examples.hamiltonian,
          "lossless": examples.lossless, "validation": validation, "decay": decay_rates,
          "pictures": pictures}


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
    parser.add_argument("--sbb", type=Path, help="the measured decay rates, which their tables need")
    parser.add_argument("--huge", type=Path, help="the folder of `rail_cell.py huge DIR --irregular 1`")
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
    if args.huge:
        publish(cost.huge(folder, args.huge))
    if args.sbb:
        publish(measured_track(folder, args.sbb))


if __name__ == "__main__":
    main()
