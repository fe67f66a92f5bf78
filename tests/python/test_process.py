"""The module beside threads, signals, other processes and MPI."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from problems import chain, chain_step, hamiltonian

import isotrope


def output_of(script: str, *launcher: str) -> str:
    environment = dict(os.environ, PYTHONPATH=os.pathsep.join([str(Path(__file__).parent), *sys.path]))
    done = subprocess.run([*launcher, sys.executable, "-B", "-c", script], env=environment, text=True,
                          capture_output=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_import_and_the_dense_solvers_start_no_mpi_and_need_only_numpy() -> None:
    assert output_of("""
import sys, isotrope, mpi4py
isotrope.care(0, 1, 1, 1)
try:
    sys.modules["matplotlib"] = None
    isotrope._plots.axes_for(None, "", "")
except ImportError as error:
    print(str(error).split(":")[0])
mpi4py.rc.initialize = False
from mpi4py import MPI
print(MPI.Is_initialized(), "scipy" in sys.modules)""") == "plot() needs Matplotlib\nFalse False\n"


def test_ranks_share_the_work() -> None:
    assert output_of("""
from mpi4py import MPI
import sys, isotrope, numpy as np, pytest
from problems import chain, chain_step, palindromic
comm, hz = MPI.COMM_WORLD.Dup(), np.arange(10, 300, 10)
pairs = isotrope.palindromic_pairs(*(palindromic() if comm.rank == 0 else (None, None)), 2, comm=comm)
assert np.allclose(pairs.values, isotrope.palindromic_pairs(*palindromic(), 2).values)
assert pairs.vectors.shape == ((0, 0) if comm.rank else (120, 4))
analysis = isotrope.Analysis(chain(), comm=comm)
comm.Free()
with pytest.raises(isotrope.Cancelled if MPI.COMM_WORLD.rank else ZeroDivisionError):
    analysis.sweep(hz, group_size=1, progress=lambda done, total: 1 / (done == 0))
waves = analysis.sweep(hz)
assert np.allclose(waves.lambdas[:, 0], chain_step(hz) ** 4)
sys.stdout.write(str(waves.ranks))""", "mpirun", "-n", "2") == "22"


def interrupt(work: Callable[[], object]) -> None:
    """Sends Ctrl-C from another thread, which can run only while the work has released the GIL."""
    timer = threading.Timer(0.05, signal.raise_signal, [signal.SIGINT])
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            work()
    finally:
        timer.join()
        signal.signal(signal.SIGINT, earlier)


def test_ctrl_c_stops_a_dense_solver(rng: np.random.Generator) -> None:
    # Python itself would raise it once the solver had returned, and `extend` would then have a result.
    results: list[Any] = []
    arguments = dict(h=np.asfortranarray(hamiltonian(rng, 1000)), vectors=True, balance=True,
                     error_estimates=True, structure_tolerance=1e-12)
    interrupt(lambda: results.extend(map(isotrope._core.hamiltonian_eigenvalues, [arguments])))
    assert not results


def test_ctrl_c_stops_a_sweep_between_two_reports_of_progress(case: dict[str, Any]) -> None:
    done: list[int] = []
    analysis = isotrope.Analysis(isotrope.example())
    interrupt(lambda: analysis.sweep(progress=lambda count, total: done.append(count)))
    assert not any(done)
    analysis.set_cell(case)
    assert np.allclose(analysis.sweep().lambdas, isotrope.sweep(case).lambdas)


def test_ctrl_c_on_entering_a_report_of_progress_stays_what_it_is(monkeypatch: pytest.MonkeyPatch) -> None:
    def interrupted(done: int, total: int) -> None:
        raise KeyboardInterrupt

    monkeypatch.setattr("isotrope._distributed.SparseCall.callback", lambda self, function: function)
    with pytest.raises(KeyboardInterrupt):
        isotrope.Analysis(chain()).sweep([10], progress=interrupted)


def test_threads_take_turns_at_the_sparse_solvers() -> None:
    hz = np.arange(10, 170, 10)
    with ThreadPoolExecutor(4) as pool:
        sweeps = list(pool.map(lambda f: isotrope.sweep(chain(), f, solver="mumps"), hz))
    assert np.allclose([sweep.lambdas.item() for sweep in sweeps], chain_step(hz) ** 4)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_a_pool_of_processes_after_the_parent_has_solved(case: dict[str, Any], start: str) -> None:
    cell = isotrope.Cell.from_dict(case)
    expected = isotrope.response(cell).receptance
    cases: list[Any] = [cell, case]
    with multiprocessing.get_context(start).Pool(2) as pool:
        for result in pool.map_async(isotrope.response, cases).get(300):
            assert np.allclose(result.receptance / expected, 1)
