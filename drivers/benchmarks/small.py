"""Small problems in a loop, from Python: the time of a whole call, with its checks and conversions."""

import ctypes
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.linalg as la

from tables import Blocks, short, table

Work = Callable[[], object]
PROBLEMS = 5


def best_seconds(own: Work, peer: Work) -> tuple[float, float]:
    """The calls alternate and the best of each counts, so that both meet the same machine."""
    best = [np.inf, np.inf]
    end = time.perf_counter() + 0.3
    rounds = 0
    while (rounds := rounds + 1) <= 3 or time.perf_counter() < end:
        for k, work in enumerate((own, peer)):
            start = time.perf_counter()
            work()
            best[k] = min(best[k], time.perf_counter() - start)
    return best[0], best[1]


def mb03xd(h: Any) -> Work:
    """Without balancing. Packing the matrix and making the work space are left out of its time."""
    n = len(h) // 2
    packed = np.zeros((n, n + 1), order="F")
    packed[:, :n] = np.tril(h[n:, :n])
    packed[:, 1:] += np.triu(h[:n, n:])
    a, qg = np.zeros((n, n), order="F"), packed.copy("F")
    size, room, first, status = (np.array([value], np.int32) for value in (n, 4 * n * n + 100 * n, 0, 0))
    arrays: list[Any] = [size, a, size, qg, size, np.zeros((n, n)), size, *[np.zeros(1), size] * 4,
                         np.zeros(n), np.zeros(n), first, np.zeros(n), np.zeros(room[0]), room, status]
    arguments = [b"N", b"E", b"N", b"N", *(array.ctypes.data_as(ctypes.c_void_p) for array in arrays),
                 *[ctypes.c_size_t(1)] * 4]
    routine = ctypes.CDLL("libslicot.so.0").mb03xd_

    def work() -> None:
        a[:], qg[:] = h[:n, :n], packed
        routine(*arguments)
        assert status[0] == 0

    return work


def measure() -> list[tuple[str, int, str, float, float]]:
    """For each job and order: the peer, and both mean times over some random problems."""
    import isotrope

    rng = np.random.default_rng(1)

    def riccati(own: Callable[..., Any], peer: Callable[..., Any], n: int) -> tuple[Work, Work]:
        a, c = rng.standard_normal((2, n, n)) / np.sqrt(n)
        problem = a, rng.standard_normal((n, max(2, n // 4))), c @ c.T, np.eye(max(2, n // 4))
        x = peer(*problem)
        assert la.norm(own(*problem).x - x) <= 1e-8 * la.norm(x)
        return partial(own, *problem), partial(peer, *problem)

    def eigenvalues(order: int) -> tuple[Work, Work]:
        a, g, q = rng.standard_normal((3, order // 2, order // 2))
        h = np.block([[a, g + g.T], [q + q.T, -a.T]])
        return partial(isotrope.hamiltonian_eigenvalues, h), mb03xd(h)

    jobs: list[tuple[str, str, Callable[[int], tuple[Work, Work]], tuple[int, ...]]] = [
        ("care", "SciPy's `solve_continuous_are`",
         partial(riccati, isotrope.care, la.solve_continuous_are), (4, 20, 100)),
        ("dare", "SciPy's `solve_discrete_are`",
         partial(riccati, isotrope.dare, la.solve_discrete_are), (4, 20, 100)),
        ("hamiltonian_eigenvalues", "SLICOT's MB03XD", eigenvalues, (50, 100, 150, 200))]
    rows = []
    for name, peer, make, orders in jobs:
        for n in orders:
            own, other = np.mean([best_seconds(*make(n)) for _ in range(PROBLEMS)], axis=0)
            rows.append((name, n, peer, own, other))
    return rows


def small(folder: Path, scratch: Path) -> Blocks:
    """In a process of its own, since the BLAS has read its number of threads by now."""
    environment = dict(os.environ, PYTHONPATH=str(folder.parent / "python"))
    rows = json.loads(subprocess.check_output([sys.executable, "-B", __file__], env=environment))
    return {"small": table(["Function", "Order", "Milliseconds", "Peer", "Ratio"],
                           [[f"`{name}`", n, short(1e3 * own), peer, short(other / own)]
                            for name, n, peer, own, other in rows])}


if __name__ == "__main__":
    print(json.dumps(measure()))
