"""Whole runs of the program on the benchmark cells, beside SLEPc. A process has one core unless noted."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import rail_cell
from tables import ROOT, Blocks, short, table

SEED = 1
EXAMPLE = ROOT / "meshes/60e1.toml"


@dataclass
class Run:
    seconds: float
    gibibytes: float  # At the peak, on the largest rank.
    result: Any

    @property
    def unknowns(self) -> int:
        return int(self.result["unknowns"])


def isotrope(folder: Path, *arguments: str | Path, ranks: int = 1, threads: int = 1,
             preload: Path | None = None, environment: dict[str, str] | None = None) -> Run:
    """The program's exit status says that all has converged."""
    launcher = ["mpirun", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    with tempfile.NamedTemporaryFile("r") as peaks:
        timed = ["/usr/bin/time", "--format=%M", "--append", f"--output={peaks.name}"]
        program = [*(["env", f"LD_PRELOAD={preload}"] if preload else []), f"{folder}/isotrope"]
        start = time.perf_counter()
        done = subprocess.run([*launcher, *timed, *program, *arguments, "--json"], text=True,
                              capture_output=True,
                              env=os.environ | {"OPENBLAS_NUM_THREADS": str(threads)} | (environment or {}))
        seconds = time.perf_counter() - start
        if done.returncode:
            sys.exit(done.stderr)
        peak = max(map(int, peaks))
    return Run(seconds, peak / 2**20, json.loads(done.stdout))


def estimate(folder: Path, case: Path, ranks: int = 1) -> str:
    """The GiB for each rank that `info` expects of a sweep."""
    return short(isotrope(folder, "info", case).result["sweep_memory_bytes_per_rank"][str(ranks)] / 2**30)


def quickest(*jobs: Callable[[], Run]) -> list[Run]:
    """Of three runs each. The jobs take turns, since the machine's speed drifts."""
    rounds = [[job() for job in jobs] for _ in range(3)]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*rounds)]


def after_pause(job: Callable[[], Run]) -> Run:
    """Within seconds a virtual machine may hand free memory back to its host, which is slow to return it."""
    time.sleep(10)
    return job()


def write_case(size: str, scratch: Path) -> Path:
    """With 100 frequencies, and a vertical force on the head."""
    cell, case = rail_cell.cell(size, SEED), scratch / size / "case.toml"
    case.parent.mkdir(exist_ok=True)
    rail_cell.write(cell, case.parent, rail_cell.highest_hz(size))
    case.write_text(case.read_text() + f"[response]\nrow = {cell.face - 4}\n")
    return case


def slepc(size: str) -> tuple[float, float]:
    """The seconds for the first frequency, which also takes the symbolic analysis, and for each other."""
    hertz = [str(share * rail_cell.highest_hz(size)) for share in (0.1, 0.5, 0.9)]
    peer = [sys.executable, str(Path(__file__).with_name("slepc_peer.py")), size, *hertz]
    result = json.loads(subprocess.check_output([*peer, "--irregular", str(SEED)]))
    first, *rest = (point["seconds"] for point in result["points"])
    return first, min(rest)


def with_points(case: Path, count: int) -> Path:
    other = case.with_name(f"{count}.toml")
    other.write_text(case.read_text().replace("points = 100", f"points = {count}"))
    return other


def ratios(rows: list[tuple[str, Run, str, float]]) -> str:
    return table(["Job", "Seconds", "GiB a rank", "Peer", "Ratio"],
                 [[job, short(run.seconds), short(run.gibibytes), peer, short(seconds / run.seconds)]
                  for job, run, peer, seconds in rows])


def speed(folder: Path, scratch: Path) -> Blocks:
    cases = {size: write_case(size, scratch) for size in ("medium", "quadratic", "soft", "tiny")}
    peer = {size: slepc(size) for size in cases}
    runs = {size: isotrope(folder, "sweep", case) for size, case in cases.items()}
    names = {"medium": "linear", "quadratic": "quadratic", "soft": "soft", "tiny": "tiny"}
    rows = [(f"A sweep of the {names[size]} cell, {run.unknowns:,} unknowns", run, "SLEPc",
             peer[size][0] + 99 * peer[size][1]) for size, run in runs.items()]
    case = cases["quadratic"]
    quadratic, linear = (partial(isotrope, folder, "sweep", cases[size]) for size in ("quadratic", "medium"))
    alone, loose, threaded, response = quickest(
        quadratic, partial(quadratic, "--tolerance", "1e-3"), partial(quadratic, threads=2),
        partial(isotrope, folder, "response", case))
    one_rank, two_ranks = quickest(linear, partial(linear, ranks=2))
    late_threads, late_ranks = map(after_pause, (partial(quadratic, threads=2), partial(linear, ranks=2)))
    first, each = peer["quadratic"]
    return {"sweeps": ratios(rows + [
        ("The quadratic cell at 1,000 frequencies", isotrope(folder, "sweep", with_points(case, 1000)),
         "SLEPc", first + 999 * each),
        ("It with `--tolerance 1e-3`", loose, "The default", alone.seconds),
        ("It on two cores", threaded, "One core", alone.seconds),
        ("It on two cores, once after a pause", late_threads, "One core", alone.seconds),
        ("Its response", response, "Its sweep", alone.seconds),
        ("The linear cell on two ranks", two_ranks, "One rank", one_rank.seconds),
        ("The same once after a pause", late_ranks, "One rank", one_rank.seconds),
    ])}


def in_full(folder: Path, scratch: Path) -> Blocks:
    command = "sweep", str(with_points(write_case("medium", scratch), 5)), "--method", "gtshira"
    first, each = slepc("medium")
    return {"full": ratios([
        ("Five frequencies of the linear cell, each in full by GTSHIRA", isotrope(folder, *command), "SLEPc",
         first + 4 * each),
        ("The five with `--solver umfpack`", isotrope(folder, *command, "--solver", "umfpack"), "SLEPc",
         first + 4 * each),
    ])}
