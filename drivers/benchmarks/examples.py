"""The papers' numerical examples, repeated by the benchmark programs and set beside the papers' results."""

import json
import re
import subprocess
from pathlib import Path

from tables import ROOT, Blocks, short, table

# Tables 1 and 2 of Benner, Mehrmann and Xu, in the order of benchmark_hamiltonian_examples.
PAPERS_ERRORS = ["0", "5.5e-16", "1.6e-18", "1.0e-18", "3.1e-17",
                 "2.7e-11", "9.9e-10", "5.9e-9", "9.8e-9", "5.0e-9"]
# Section 7 of Mehrmann, Schröder and Watkins.
PAPERS_FORMS = {"3: one ill-conditioned cluster": "5.6e-15", "4: five clusters of 12": "1.3e-14, 5 blocks",
                "5: ten clusters among others": "1.4e-14, 12 blocks", "6: double ±i": "2.2e-13, 4 unresolved",
                "7: blocks from 1": "2.1e-14, 1 URV", "7: blocks from 40, mode 1": "2.1e-13, 5 URVs",
                "7: blocks from 40, mode 2": "1.9e-12, 1 URV"}


def output(*command: str | Path) -> str:
    return subprocess.check_output(command, text=True)


def palindromic_rows(folder: Path, *case: Path) -> dict[str, tuple[float, list[list[str]]]]:
    """For each method its seconds, and in each band of |λ| its count, residual and reciprocity."""
    text = output(folder / "benchmark_palindromic", *case)
    return {name: (float(seconds), [band.split() for band in bands.split("|")])
            for name, seconds, bands in re.findall(r"^(.+?) +([\d.]+) s \|(.*)$", text, flags=re.M)}


def palindromic(folder: Path, scratch: Path) -> Blocks:
    case = ROOT / "meshes/60e1.toml"
    rows = [[name, sum(int(band[0]) for band in bands), *(f"{band[1]} / {band[2]}" for band in bands)]
            for name, (_, bands) in palindromic_rows(folder, case).items()]
    header = ["Method", "Eigenvalues", "\\|λ\\| below 10⁻¹⁰", "to 10⁻²", "to 10²", "to 10¹⁰", "above"]
    return {"example-6-1": table(header, rows),
            "example-6-2": output(folder / "benchmark_residuals", case).strip()}


def forms(text: str) -> dict[str, list[str]]:
    """By example: order, residual, unresolved, blocks, largest block, URV decompositions, seconds."""
    rows = re.findall(r"^(\d.*:.*?)((?: +[\d.e+-]+){7})$", text, flags=re.M)
    return {name: rest.split() for name, rest in rows}


def hamiltonian(folder: Path, scratch: Path) -> Blocks:
    text = output(folder / "benchmark_hamiltonian_examples")
    errors = [line.split() for line in re.findall(r"^(?: +[\d.e+-]+){5}$", text, flags=re.M)]
    rows = [[{0: "Diagonal", 5: "Frank, order 12"}.get(k, ""), row[0], paper, *row[1:4]]
            for k, (paper, row) in enumerate(zip(PAPERS_ERRORS, errors, strict=True))]
    blocks = [[name, row[0], PAPERS_FORMS.get(name, ""), *row[1:4], row[5]]
              for name, row in forms(text).items()]
    header = ["Example", "Order", "Paper", "Residual", "Unresolved", "Blocks", "URVs"]
    return {"hamiltonian-errors": table(["F", "λ", "Paper", "Median", "Worst", "LAPACK's median"], rows),
            "hamiltonian-forms": table(header, blocks)}


def carex(folder: Path, problems: Path) -> Blocks:
    found = {name.split()[-1]: row for name, row in
             forms(output(folder / "benchmark_hamiltonian_examples", problems)).items() if "CAREX" in name}
    *small, last = found
    residuals = [float(found[name][1]) for name in small]
    partial = ", ".join(name for name in small if found[name][2] != "0")
    return {"carex": table(["Example", "Paper", "Residual", "Partial forms"], [
        [f"1: CAREX {small[0]} to {small[-1]}", "1e-16 to 1e-13, three partial forms",
         f"{min(residuals):.1e} to {max(residuals):.1e}", partial],
        [f"2: CAREX {last}, order {found[last][0]}", "Partial, or 2.1e-10 without the isotropy test",
         found[last][1], "" if found[last][2] == "0" else last]])}


def lossless(folder: Path, scratch: Path) -> Blocks:
    runs = json.loads(output(folder / "benchmark_pencils", "--benchmark_format=json",
                             "--benchmark_filter=lyu"))
    rows = [[name, *re.findall(r"\d\.\de[+-]\d+", run["label"]), short(run["cpu_time"] / 1e3)]
            for name, run in zip(["Isotrope", "LAPACK's `zggev`"], runs["benchmarks"], strict=True)]
    return {"lyu": table(["", "Largest relative error", "Pairing defect", "CPU seconds"], rows)}
