"""Whole runs of the program on the benchmark cells, beside SLEPc. Every process has one core."""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import rail_cell
from tables import ROOT, Blocks, short, table

SEED = 1


@dataclass
class Run:
    seconds: float
    gibibytes: float  # At the peak, on the largest rank.
    unknowns: int


def isotrope(folder: Path, *arguments: str | Path, ranks: int = 1) -> Run:
    """The program's exit status says that all has converged."""
    launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    with tempfile.NamedTemporaryFile("r") as peaks:
        timed = ["/usr/bin/time", "--format=%M", "--append", f"--output={peaks.name}", f"{folder}/isotrope"]
        start = time.perf_counter()
        done = subprocess.run([*launcher, *timed, *arguments, "--json"], text=True, capture_output=True)
        seconds = time.perf_counter() - start
        if done.returncode:
            sys.exit(done.stderr)
        peak = max(map(int, peaks))
    return Run(seconds, peak / 2**20, json.loads(done.stdout)["unknowns"])


def write_case(size: str, scratch: Path) -> Path:
    """With 100 frequencies, and a vertical force on the head."""
    cell, case = rail_cell.cell(size, SEED), scratch / size / "case.toml"
    case.parent.mkdir(exist_ok=True)
    rail_cell.write(cell, case.parent)
    case.write_text(case.read_text() + f"[response]\nrow = {cell.face - 4}\n")
    return case


def slepc(size: str) -> tuple[float, float]:
    """The seconds for the first frequency, which also takes the symbolic analysis, and for each other."""
    peer = [sys.executable, str(Path(__file__).with_name("slepc_peer.py")), size, "500", "2500", "4500"]
    result = json.loads(subprocess.check_output([*peer, "--irregular", str(SEED)]))
    first, *rest = (point["seconds"] for point in result["points"])
    return first, min(rest)


def speed(folder: Path, scratch: Path) -> Blocks:
    case = write_case("medium", scratch)
    few = case.with_name("few.toml")
    few.write_text(case.read_text().replace("points = 100", "points = 5"))
    sweep = isotrope(folder, "sweep", case)
    first, each = slepc("medium")
    tiny = isotrope(folder, "sweep", write_case("tiny", scratch))
    tiny_first, tiny_each = slepc("tiny")
    in_full = "sweep", str(few), "--method", "gtshira"
    rows = [
        (f"A sweep of 100 frequencies, {sweep.unknowns:,} unknowns", sweep, "SLEPc", first + 99 * each),
        ("Five frequencies of it, each in full by GTSHIRA", isotrope(folder, *in_full), "SLEPc",
         first + 4 * each),
        ("The five with `--solver umfpack`", isotrope(folder, *in_full, "--solver", "umfpack"), "SLEPc",
         first + 4 * each),
        ("The sweep on two ranks", isotrope(folder, "sweep", case, ranks=2), "One rank", sweep.seconds),
        ("The response at 100 frequencies", isotrope(folder, "response", case), "The sweep", sweep.seconds),
        (f"A tiny cell's sweep, {tiny.unknowns} unknowns", tiny, "SLEPc", tiny_first + 99 * tiny_each),
    ]
    return {"sweeps": table(["Job", "Seconds", "GiB a rank", "Peer", "Ratio"],
                            [[job, short(run.seconds), short(run.gibibytes), peer,
                              short(seconds / run.seconds)]
                             for job, run, peer, seconds in rows])}


def cost(folder: Path, scratch: Path) -> Blocks:
    large = write_case("large", scratch)
    cases = {"The small cell": write_case("small", scratch), "`meshes/60e1.toml`": ROOT / "meshes/60e1.toml",
             "`meshes/embedded.toml`": ROOT / "meshes/embedded.toml", "The large cell": large}
    runs = {name: isotrope(folder, "sweep", case) for name, case in cases.items()}
    rows = [[name, f"{run.unknowns:,}", short(run.seconds), short(run.gibibytes)]
            for name, run in runs.items()]
    # The machine may have fewer cores, so the time would say nothing.
    shared = isotrope(folder, "sweep", large, "--group-size", "4", ranks=4)
    rows.append(["The same on four ranks", "", "", short(shared.gibibytes)])
    return {"cost": table(["Case", "Unknowns", "Seconds", "GiB a rank"], rows)}
