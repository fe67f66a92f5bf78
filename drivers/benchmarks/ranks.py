"""What each rank holds, does and sends in a sweep. Counts need no core for each rank, as a time would."""

import json
import math
import re
from dataclasses import dataclass
from pathlib import Path

from sweeps import estimate, isotrope, write_case
from tables import Blocks, short, table

FEW, MANY = 8, 32
PROJECTED_UNKNOWNS, PROJECTED_RANKS = 10_000_000, 1000


@dataclass
class Counts:
    """Each is that of the rank with the most, except for `least_work`."""

    unknowns: int
    gibibytes: float
    estimate: str
    work: float
    least_work: float
    chain: float
    megabytes: float
    meetings: int


def bytes_sent(profile: Path) -> int:
    """Open MPI's monitor has a line for each peer: E for plain messages, I for those of collectives."""
    return sum(map(int, re.findall(r"^[EI]\t\d+\t\d+\t(\d+) bytes", profile.read_text(), flags=re.M)))


def count(folder: Path, case: Path, ranks: int) -> Counts:
    scratch = case.parent / str(ranks)
    scratch.mkdir()
    run = isotrope(folder, "sweep", case, ranks=ranks, preload=folder / "librank_counter.so", environment={
        "RANK_COUNTS": f"{scratch}/counts", "OMPI_MCA_mpi_yield_when_idle": "1",
        "OMPI_MCA_pml": "ob1,monitoring", "OMPI_MCA_pml_monitoring_enable": "2",
        "OMPI_MCA_pml_monitoring_enable_output": "3", "OMPI_MCA_pml_monitoring_filename": f"{scratch}/sent"})
    each = [json.loads((scratch / f"counts{rank}").read_text()) for rank in range(ranks)]
    work = [own["work"] for own in each]
    sent = max((bytes_sent(profile) for profile in scratch.glob("sent.*.prof")), default=0)
    return Counts(run.unknowns, run.gibibytes, estimate(folder, case, ranks), max(work), min(work),
                  each[0]["chain"], sent / 1e6, max(own["meetings"] for own in each))


def parts(runs: dict[int, Counts], name: str) -> tuple[float, float]:
    """The a and b of a count a/ranks + b, which the ranks share and which each has."""
    few, many = (getattr(runs[ranks], name) for ranks in (FEW, MANY))
    shared = max(0.0, (few - many) / (1 / FEW - 1 / MANY))
    return shared, many - shared / MANY


def projected(small: dict[int, Counts], large: dict[int, Counts], name: str) -> list[str]:
    """Each part goes on growing as the power of the unknowns that it has between the two cells."""
    steps = math.log(PROJECTED_UNKNOWNS / large[MANY].unknowns, large[MANY].unknowns / small[MANY].unknowns)
    shared, own = (after * (max(1.0, after / before) if before > 0 else 1) ** steps
                   for before, after in zip(parts(small, name), parts(large, name)))
    return [short(value) for value in (shared / PROJECTED_RANKS, own, shared / PROJECTED_RANKS + own)]


def counts(folder: Path, scratch: Path) -> Blocks:
    runs = {}
    for size, all_ranks in (("medium", (1, 2, 4, FEW, 16, MANY)), ("large", (FEW, MANY))):
        case = write_case(size, scratch)
        runs[size] = {ranks: count(folder, case, ranks) for ranks in all_ranks}
    rows = [[f"{run.unknowns:,}", ranks, short(run.gibibytes), run.estimate,
             f"{short(run.least_work)} to {short(run.work)}", short(run.chain), f"{run.megabytes:.0f}",
             f"{run.meetings:,}"]
            for cell in runs.values() for ranks, run in cell.items()]
    names = {"gibibytes": "GiB", "chain": "Chain, s", "megabytes": "MB sent"}
    header = ["Unknowns", "Ranks", "GiB", "Estimate", "Work, s", "Chain, s", "MB sent", "Collective calls"]
    return {"ranks": table(header, rows),
            "projection": table(["For each rank", "Its share", "On every rank", "Together"],
                                [[label, *projected(runs["medium"], runs["large"], name)]
                                 for name, label in names.items()])}
