"""Tables of speed from the benchmark programs of the dense solvers and of the readers."""

import json
import subprocess
from pathlib import Path
from typing import Any

from examples import palindromic_rows
from tables import Blocks, short, table

# LAPACK's time over that of the authors' own code, by order: Table 3 of Benner, Mehrmann and Xu.
PAPERS_SPEED = {50: 0.68, 100: 0.63, 150: 0.65, 200: 0.63, 250: 0.65, 300: 0.68, 350: 0.69, 400: 0.70}


def measure(program: Path, pattern: str = ".") -> dict[str, Any]:
    """Google Benchmark's records, by name. Their times are in milliseconds."""
    output = subprocess.check_output([program, "--benchmark_format=json", f"--benchmark_filter={pattern}"])
    return {run["name"].split("/iterations")[0]: run for run in json.loads(output)["benchmarks"]}


def solvers(folder: Path, scratch: Path) -> Blocks:
    palindromic = {name: seconds for name, (seconds, _) in palindromic_rows(folder).items()}
    rows = [(f"All palindromic pairs and vectors by `{method}`, order 303", palindromic[method], "zggev",
             palindromic["QZ"] / palindromic[method]) for method in ("sa1", "sa2")]
    real = measure(folder / "benchmark_hamiltonian")
    for job, name, peer in [("Hamiltonian eigenvalues", "eigenvalues", "dgeev"),
                            ("The same with vectors", "eigenvectors", "dgeev"),
                            ("A Hamiltonian pencil's eigenvalues", "pencil", "dggev3"),
                            ("The Hamiltonian Schur form", "schur", "dgees")]:
        run = real[f"{name}/1000"]
        rows.append((f"{job}, order 1000", run["cpu_time"] / 1e3, peer, run[peer]))
    pencils = measure(folder / "benchmark_pencils", "shh|subspace|lossless")
    for job, kind, ours, peer in [("Skew-Hamiltonian/Hamiltonian eigenvalues", "shh", "eigenvalues", "ggev"),
                                  ("The same, factored", "shh", "factored", "ggev"),
                                  ("Their stable subspace", "subspace", "isotrope", "gges"),
                                  ("Lossless eigenvalues", "lossless", "eigenvalues", "ggev")]:
        for field, letter in ("complex", "z"), ("real", "d"):
            own, other = (pencils[f"{kind}/{field}/{who}"]["cpu_time"] / 1e3 for who in (ours, peer))
            rows.append((f"{job}, {field}, order 600", own, letter + peer, other / own))
    orders = [*PAPERS_SPEED, 1000, 2000]
    by_order = [[peer, *(short(real[f"eigenvalues/{n}"][key]) for n in orders)]
                for peer, key in (("LAPACK's `dgeev`", "dgeev"), ("SLICOT's MB03XD", "MB03XD"))]
    paper = [short(PAPERS_SPEED[n]) if n in PAPERS_SPEED else "" for n in orders]
    return {"dense": table(["Job", "Seconds", "Peer", "Ratio"],
                           [[job, short(own), f"LAPACK's `{peer}`", short(ratio)]
                            for job, own, peer, ratio in rows]),
            "hamiltonian-orders": table(["Order", *map(str, orders)], [*by_order, ["The paper", *paper]])}


def kernel(folder: Path, scratch: Path) -> Blocks:
    runs = measure(folder / "benchmark_periodic_schur")
    rows = []
    for product in dict.fromkeys(name.rsplit("/", 1)[0] for name in runs):
        field, signs, order = product.split("/")
        times = [runs[f"{product}/{step}"]["cpu_time"]
                 for step in ("reduce", "eigenvalues", "schur", "reorder")]
        peers = [f"{short(runs[f'{product}/{peer}']['cpu_time'] / times[2])} (`{peer}`)"
                 for peer in ("dhseqr", "zhgeqz") if f"{product}/{peer}" in runs]
        rows.append([f"{field} `{signs}`", order, *map(short, times), "".join(peers)])
    return {"kernel": table(["Product", "Order", "Reduction", "Eigenvalues", "Schur form", "Reordering",
                             "Ratio for the Schur form"], rows)}


def reading(folder: Path, scratch: Path) -> Blocks:
    runs = measure(folder / "benchmark_reading", "/516600")
    names = {"matrix_market": "Matrix Market", "calculix": "CalculiX", "abaqus": "Abaqus",
             "harwell_boeing": "Harwell-Boeing", "nastran": "Nastran DMIG"}
    rows = [[names[name.split("/")[1]], short(run["MB_per_s"]), short(run["peak_bytes_per_entry"]),
             short(run["times_scipy"]) if "times_scipy" in run else ""] for name, run in runs.items()]
    return {"reading": table(["Format", "MB/s", "Peak bytes an entry", "Ratio to SciPy's `mmread`"], rows)}
