"""Cells, cases, and their results over frequency."""

import dataclasses
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import scipy.sparse as sp
from problems import SPRING, chain, chain_step

import isotrope


@pytest.mark.parametrize("form", [np.array, sp.coo_matrix])
def test_a_chain_of_masses_has_its_known_waves_and_response(form: Any) -> None:
    analysis, hz = isotrope.Analysis(pickle.loads(pickle.dumps(chain(form)))), np.array([200, 30, 90])
    step = chain_step(hz)
    assert np.allclose(analysis.sweep(hz).lambdas, step[:, None] ** 4)
    response = analysis.response(hz, row=1, receivers=[isotrope.Receiver(row=2, bay=1)])
    expected = 1 / (2 * SPRING * (1 - step) - (2 * np.pi * hz) ** 2)
    assert np.allclose(response.receptance / expected, 1) and response.force == "on row 1"
    assert np.allclose(response.transfer[:, 0] / expected, step**5)
    assert np.isnan(response.decay_rate_db_per_m).all() and "decay_rate" not in repr(response)
    assert np.allclose(analysis.band_edges(50, 150).out_of_phase_hz, 1e3 * np.sin(np.pi / 8) / np.pi)


def test_a_dictionary_is_the_case_file(case: dict[str, Any]) -> None:
    Path("case.toml").write_text(f"""
        rail = {{ section = "{case['rail']['section']}", unit = "mm", period = 0.6, slices = 4, order = 1, \
                  young = 210e9, poisson = 0.3, density = 7850, loss_factor = 0.01 }}
        support = [{{ length = 0.3, stiffness = [40e6, 60e6, 40e6], loss_factor = 0.2 }}]
        response.at = [0, 0.172, 0]
        sweep.hz = [400, 900]""")
    cell = pickle.loads(pickle.dumps(isotrope.Cell.from_dict(case).with_("support.stiffness.y", 60e6)))
    assert np.array_equal(isotrope.response(cell).receptance, isotrope.response("case.toml").receptance)


def test_an_export_does_not_make_up_a_frequency(case):
    del case["sweep"]
    with pytest.raises(ValueError, match="needs `hz`"):
        isotrope.export_cell(case, "matrices")
    assert isotrope.export_cell(case, "matrices", hz=500).converged


@pytest.mark.parametrize("key, value, message", [
    ("loss_factor", -1, r"^case\['support'\]\[0\]: loss_factor is -1"), ("lenght", 1, "did you mean"),
    ("length", np.nan, r"\['length'\]"), ("length", 1j, r"\['length'\] must be a real number"),
    ("surface", 'no "such"\none', r"^case\['support'\]\[0\]")])
def test_a_fault_in_a_dictionary_names_its_key(case: Any, key: str, value: Any, message: str) -> None:
    case["support"][0][key] = value
    with pytest.raises(ValueError, match=message):
        isotrope.sweep(case)


def test_faults_in_a_call(case: dict[str, Any]) -> None:
    analysis = isotrope.Analysis(chain())
    faults: dict[str, Any] = {
        "give hz": lambda: isotrope.sweep(dict(case, sweep=None)),
        "needs `row`": lambda: analysis.response(50),
        "either `at` or `row`": lambda: analysis.response(50, row=1, at=(0, 0, 0)),
        "receiver is at row 5,": lambda: analysis.response(50, row=1, receivers=[isotrope.Receiver(row=5)]),
        "must be positive": lambda: analysis.sweep([50, -1]),
        "needs `checkpoint`": lambda: analysis.sweep(50, resume=True),
        "in the middle of a run": lambda: analysis.sweep(50, progress=lambda *_: analysis.sweep(60)),
        "flatnonzero": lambda: isotrope.Cell(period=1, stiffness=1, mass=1, left=[True], right=[0])}
    for message, call in faults.items():
        with pytest.raises(ValueError, match=message):
            call()
    assert analysis.sweep(50).converged


def test_a_cancelled_run_resumes() -> None:
    def cancel(done: int, total: int) -> None:
        if done > 0:
            raise TimeoutError

    analysis, hz, seen = isotrope.Analysis(chain()), [10, 20, 30], []
    with pytest.raises(TimeoutError):
        analysis.sweep(hz, method="sa1", checkpoint="store", progress=cancel)
    analysis.sweep(hz, method="sa1", checkpoint="store", resume=True, progress=lambda *at: seen.append(at))
    assert seen == [(1, 3), (2, 3), (3, 3)]


def test_a_study_goes_into_one_report_and_one_plot(case: dict[str, Any]) -> None:
    analysis, ax, runs = isotrope.Analysis(case), None, []
    for pad in 60e6, 120e6:
        analysis.set_cell(analysis.cell.with_("support.stiffness.y", pad))
        runs.append(pickle.loads(pickle.dumps(analysis.response())))
        ax = runs[-1].plot(ax=ax)
        assert np.array_equal(ax.lines[-1].get_ydata(), abs(runs[-1].receptance))
        assert ax.lines[-1].get_label() == f"support.stiffness.y = {pad:g}"
    waves = analysis.sweep()
    assert waves.shapes.shape[:2] == (2, 4) and np.allclose(abs(waves.shapes).max(axis=2), 1)
    assert "torsion" in " ".join(waves.plot("decay").get_legend_handles_labels()[1])
    measured: Any = {"Frequency (Hz)": [400, 500, 800], "Site 7, vertical decay rate (dB/m)": [5, np.nan, 1]}
    analysis.write("out", runs, waves, measured=measured)
    table: Any = np.genfromtxt("out/response.csv", delimiter=",", names=True)
    assert list(table["parameter_value"]) == [60e6, 60e6, 120e6, 120e6]
    assert "Site 7" in Path("out/report.html").read_text()
    with pytest.raises(ValueError, match="each need a `parameter`"):
        analysis.report(dataclasses.replace(run, parameter=None) for run in runs)
