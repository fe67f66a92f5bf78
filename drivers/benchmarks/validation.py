"""The tables of docs/validation.md. Needs SciPy, Gmsh and CalculiX."""

import base64
import json
import re
import shutil
import subprocess
import tomllib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import scipy.linalg

from tables import ROOT, Blocks, table

EXAMPLE = (ROOT / "meshes/60e1.toml").read_text()
RAIL, (SUPPORT,) = (tomllib.loads(EXAMPLE)[key] for key in ("rail", "support"))

# The 60E1 profile's published constants, and its shear factor in vertical bending.
AREA, MOMENT, SHEAR_FACTOR = 76.70e-4, 3037e-8, 0.393
# EN 15461, in bays from the force.
POSITIONS = np.r_[np.arange(11) / 4, 3, 3.5, 4, 5, 6, 7, 8, 10, 12, 16, 20, 24, 30, 36, 42, 48, 54, 66]


class Program:
    """Runs variants of the example in a scratch folder."""

    def __init__(self, path: Path, folder: Path) -> None:
        self.path, self.folder = path.resolve(), folder
        shutil.copytree(ROOT / "meshes", folder, dirs_exist_ok=True)

    def tool(self, *words: Any) -> str:
        return subprocess.run(list(map(str, words)), cwd=self.folder, check=True, text=True,
                              stdout=subprocess.PIPE).stdout

    def __call__(self, command: str, hz: Sequence[float], *options: str, **changes: Any) -> Any:
        case = re.sub(r"start_hz.*?(?=pairs)", f"hz = {list(hz)}\n", EXAMPLE, flags=re.S)
        for key, value in changes.items():
            case = re.sub(rf"^{key} = .*", f"{key} = {json.dumps(value)}", case, flags=re.M)
        (self.folder / "case.toml").write_text(case)
        return json.loads(self.tool(self.path, command, "case.toml", "--json", *options))


class Beam:
    """A Timoshenko beam on the example's pads, sleepers and ballast, solved exactly by transfer matrices.

    The state is deflection, rotation, moment and shear force, then the sleeper's displacement and the pad's
    force on it so far. Forces are in units of the bending stiffness, which keeps the entries of like size.
    """

    def __init__(self, hz: float) -> None:
        square, density = (2 * np.pi * hz) ** 2, RAIL["density"]
        young = RAIL["young"] * (1 + 1j * RAIL["loss_factor"])
        self.unit = young * MOMENT
        self.free = np.zeros((6, 6), complex)
        self.free[0, 1], self.free[1, 2], self.free[2, 3] = 1, 1, -1
        self.free[0, 3] = self.unit * 2 * (1 + RAIL["poisson"]) / (SHEAR_FACTOR * young * AREA)
        self.free[2, 1], self.free[3, 0] = -square * density * np.array([MOMENT, AREA]) / self.unit
        bed = SUPPORT["stiffness"][1] * (1 + 1j * SUPPORT["loss_factor"]) / SUPPORT["length"] / self.unit
        self.seated = self.free + bed * np.outer([0, 0, 0, 1, 0, 1], [1, 0, 0, 0, -1, 0])
        ballast = SUPPORT["ballast_stiffness"][1] * (1 + 1j * SUPPORT["ballast_loss_factor"])
        whole = self.along(RAIL["period"])
        sleeper = whole[5, :4] / ((ballast - square * SUPPORT["sleeper_mass"]) / self.unit - whole[5, 4])
        self.completed = np.vstack([np.eye(4), sleeper, np.zeros(4)])
        ratios, states = np.linalg.eig((whole @ self.completed)[:4])
        forward = np.argsort(abs(ratios))[1::-1]
        self.ratios, self.states = ratios[forward], states[:, forward]

    def along(self, z: float) -> np.ndarray:
        start = (RAIL["period"] - SUPPORT["length"]) / 2
        before, on, after = np.diff(np.minimum([0, start, start + SUPPORT["length"], z], z))
        expm = scipy.linalg.expm
        return expm(after * self.free) @ expm(on * self.seated) @ expm(before * self.free)

    def receptance(self, bays: float) -> complex:
        """By symmetry the beam does not turn at the force, and each side carries half of it."""
        amplitudes = np.linalg.solve(self.states[[1, 3]], [0, -0.5 / self.unit])
        state = self.states @ (amplitudes * self.ratios ** int(bays))
        return complex((self.along(bays % 1 * RAIL["period"]) @ self.completed @ state)[0])

    def decay_rate(self) -> float:
        squares = np.array([abs(self.receptance(bays)) ** 2 for bays in POSITIONS])
        spans = RAIL["period"] * np.diff(np.r_[0, (POSITIONS[1:] + POSITIONS[:-1]) / 2, 72])
        return float(4.343 * squares[0] / (squares @ spans))


def against_a_beam(program: Program) -> str:
    hz = [50, 100, 200, 315, 400, 500, 630, 800, 1000, 1060, 1120, 1250, 1500]
    responses = program("response", hz, "--no-third-octaves")["points"]
    rows = []
    for swept, forced in zip(program("sweep", hz)["points"], responses):
        beam = Beam(swept["hz"])
        wave = next(wave for wave in swept["waves"] if wave["name"] == "vertical bending")
        wavenumber = 1j * np.log(beam.ratios[0]) / RAIL["period"]
        pairs = [(abs(wave["wavenumber"][0]), abs(wavenumber.real)),
                 (wave["decay_db_per_m"], -20 / np.log(10) * wavenumber.imag),
                 (1e9 * abs(complex(*forced["sensor_receptance"])), 1e9 * abs(beam.receptance(0))),
                 (forced["decay_rate_db_per_m"], beam.decay_rate())]
        rows.append([f"{swept['hz']:g}", *(f"{solid:#.3g} / {line:#.3g}" for solid, line in pairs)])
    return table(["Hz", "Wavenumber (rad/m)", "Wave's decay (dB/m)", "Receptance (nm/N)",
                  "Track decay rate (dB/m)"], rows)


class Deck:
    """The program's own mesh, taken from a mode shape, as input for CalculiX."""

    def __init__(self, vtu: Path, pad_length: float) -> None:
        arrays = {array.get("Name"): base64.b64decode(array.text or "")[8:]
                  for array in ElementTree.parse(vtu).iter("DataArray")}
        self.nodes = np.frombuffer(arrays["position"]).reshape(-1, 3)
        self.elements = np.frombuffer(arrays["connectivity"], np.int64).reshape(-1, 10)
        _, y, z = self.nodes.T
        seated = (y == 0) & (abs(z - RAIL["period"] / 2) < pad_length / 2 + 1e-9)
        sides = [[0, 1, 2, 4, 5, 6], [0, 1, 3, 4, 8, 7], [0, 2, 3, 6, 9, 7], [1, 2, 3, 5, 9, 8]]
        faces = self.elements[:, sides].reshape(-1, 6)
        self.pad = faces[seated[faces].all(axis=1)]

    def solid(self) -> list[str]:
        lines = ["*NODE"] + ["%d,%.12g,%.12g,%.12g" % (n, *node) for n, node in enumerate(self.nodes, 1)]
        lines += ["*ELEMENT,TYPE=C3D10,ELSET=RAIL"]
        lines += [",".join(map(str, [n, *element])) for n, element in enumerate(self.elements + 1, 1)]
        return lines + ["*MATERIAL,NAME=STEEL", "*ELASTIC", f"{RAIL['young']},{RAIL['poisson']}", "*DENSITY",
                        f"{RAIL['density']}", "*SOLID SECTION,ELSET=RAIL,MATERIAL=STEEL"]

    @staticmethod
    def equations(terms: Sequence[tuple[int, float]]) -> list[str]:
        lines = ["*EQUATION"]
        for direction in 1, 2, 3:
            lines += [str(len(terms))] + [f"{node},{direction},{factor:.12g}" for node, factor in terms]
        return lines

    @staticmethod
    def springs(node: int, stiffness: Iterable[float]) -> list[str]:
        lines = []
        for direction, value in enumerate(stiffness, 1):
            number = 10 * node + direction
            lines += [f"*ELEMENT,TYPE=SPRING1,ELSET=S{number}", f"{number},{node}"]
            lines += [f"*SPRING,ELSET=S{number}", str(direction), f"{value:.10e}"]
        return lines

    def supports(self) -> list[str]:
        """A node at each Gauss point of the pad moves as the rail less the sleeper, and has its springs."""
        sleeper = node = len(self.nodes) + 1
        lines = ["*NODE", f"{sleeper},0,0,0", "*ELEMENT,TYPE=MASS,ELSET=SLEEPER", f"{10 * sleeper},{sleeper}"]
        lines += ["*MASS,ELSET=SLEEPER", f"{SUPPORT['sleeper_mass']:.1f}"]
        lines += self.springs(sleeper, SUPPORT["ballast_stiffness"])
        corners = self.nodes[self.pad[:, :3]]
        areas = abs(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 1])
        for face, share in zip(self.pad + 1, areas / areas.sum()):
            for a, weight in (0.445948490915965, 0.223381589678011), (0.091576213509771, 0.109951743655322):
                for at in a + (1 - 3 * a) * np.eye(3):
                    node += 1
                    shapes = np.r_[at * (2 * at - 1), 4 * at * np.roll(at, -1)]
                    lines += ["*NODE", f"{node},0,0,0"]
                    lines += self.equations([(node, -1), (sleeper, -1), *zip(face, shapes)])
                    lines += self.springs(node, share * weight * np.array(SUPPORT["stiffness"]))
        return lines

    def frequencies(self, program: Program, ratio: int, count: int) -> np.ndarray:
        lines = self.solid() + self.supports()
        face = np.count_nonzero(self.nodes[:, 2] == 0)
        for left in range(1, face + 1):
            lines += self.equations([(len(self.nodes) - face + left, 1), (left, -ratio)])
        lines += ["*STEP", "*FREQUENCY", str(count), "*END STEP", ""]
        (program.folder / "bay.inp").write_text("\n".join(lines))
        program.tool("ccx", "bay")
        rows = re.findall(r"^ +\d+((?: +\S+){4})$", (program.folder / "bay.dat").read_text(), flags=re.M)
        return np.array([float(row.split()[2]) for row in rows[:count]])


def against_calculix(program: Program) -> str:
    length = 0.2  # The pad has to end between two slices, since CalculiX cannot cut an element.
    edges = program("bands", [50, 5000], length=length)
    program("sweep", [1000], "-o", "out", "--shapes", "1000", "--bays", "1")
    deck = Deck(next((program.folder / "out").rglob("*.vtu")), length)
    rows = []
    for name, key, ratio in ("1", "in_phase_hz", 1), ("−1", "out_of_phase_hz", -1):
        ours = np.array(edges[key])
        theirs = deck.frequencies(program, ratio, len(ours) + 4)
        theirs = theirs[(theirs >= 50) & (theirs <= 5000)]
        worst = f"{100 * abs(ours / theirs - 1).max():.3f} %" if len(ours) == len(theirs) else "–"
        for source, values in ("Isotrope", ours), ("CalculiX", theirs):
            rows.append([name, source, len(values), ", ".join(f"{hz:.1f}" for hz in values[:8]), worst])
            name = worst = ""
    return table(["λ", "", "Edges", "The lowest (Hz)", "Largest difference of all"], rows)


def under_refinement(program: Program) -> str:
    program.tool("gmsh", "60e1.geo", "-setnumber", "refinements", 1, "-save", "-o", "finer.msh")
    rows, finest = [], None
    for section, slices, order in [("finer.msh", 24, 2), ("60e1.msh", 24, 2), ("60e1.msh", 12, 2),
                                   ("60e1.msh", 6, 2), ("finer.msh", 24, 1)]:
        top = 9000 if order == 1 else 5500
        result = program("bands", [50, top], section=section, slices=slices, order=order)
        edges = np.array(result["out_of_phase_hz"])
        finest = edges[edges <= 5000] if finest is None else finest
        errors = abs(edges[:len(finest)] / finest - 1)
        rows.append([50 if section == "60e1.msh" else 200, slices, order, f"{result['unknowns']:,}",
                     f"{edges[3]:.1f}", f"{edges[7]:.1f}",
                     *(f"{100 * errors[finest <= limit].max():.2f} %" for limit in (1500, 5000))])
    return table(["Triangles", "Slices", "Order", "Unknowns", "4th edge (Hz)", "8th edge (Hz)",
                  "Worst to 1.5 kHz", "Worst to 5 kHz"], reversed(rows))


def validation(folder: Path, scratch: Path) -> Blocks:
    program = Program(folder / "isotrope", scratch)
    return {"calculix": against_calculix(program), "refinement": under_refinement(program)}
