"""The train studies, fits and checks of the mesh."""

import pickle
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

import isotrope

EXAMPLES = Path(__file__).parents[2] / "drivers/examples"
TRAIN = dict(speed=50, wheel_load=80e3, unsprung_mass=600, contact_stiffness=1.1e9)


def test_the_pads_carry_the_wheels_load(case):
    run = pickle.loads(pickle.dumps(isotrope.moving_load(dict(case, train=TRAIN), [100])))
    carried = np.trapz(run.history.pad_force, run.history.time) * run.passing_hz
    assert carried == pytest.approx(80e3, rel=0.05)
    assert run.history.displacement.min() == pytest.approx(-run.deflection, rel=0.1)
    assert np.array_equal(run.plot().lines[0].get_ydata(), 1e3 * run.history.displacement)


def test_every_kind_of_run_goes_into_the_report(case):
    analysis = isotrope.Analysis(dict(case, train=TRAIN))
    site = {"Frequency (Hz)": [450, 700], "Vertical decay rate (dB/m)": [2.5, 0.6]}
    edges = [isotrope.band_edges(cell, 200, 400) for cell in (analysis.cell, analysis.cell.refined())]
    page = analysis.report(analysis.moving_load([100]), analysis.rolling([450, 560]),
                           analysis.fit(site, "support.stiffness.y"), isotrope.mesh_check(*edges))
    assert all(f'id="{section}"' in page for section in ("moving-load", "rolling", "fit", "mesh"))


def test_a_fit_gives_the_cell_with_its_values(case):
    truth = isotrope.Cell.from_dict(case).with_("support.stiffness.y", 400e6)
    site = isotrope.response(truth, [300, 500, 700], third_octaves=False)
    table = {"Frequency (Hz)": site.hz, "Receptance (m/N)": abs(site.sensor_receptance)}
    with pytest.warns(isotrope.ResultWarning, match="do not determine support.stiffness.x"):
        fit = isotrope.fit(case, table, ["support.stiffness.y", "support.stiffness.x"])
    fit = pickle.loads(pickle.dumps(fit))
    assert fit.values["support.stiffness.y"] == pytest.approx(400e6, rel=0.01)
    assert fit.undetermined == ("support.stiffness.x",)
    fit.cell.write("fitted.toml")
    again = isotrope.response("fitted.toml", site.hz, third_octaves=False)
    assert np.allclose(again.receptance / site.receptance, 1, atol=0.02)


def test_a_refined_cell_stays_so_when_pickled(case):
    cell = isotrope.Cell.from_dict(case)
    runs = [isotrope.band_edges(own, 200, 400) for own in (cell, pickle.loads(pickle.dumps(cell.refined())))]
    assert runs[1].unknowns > 4 * runs[0].unknowns
    with pytest.raises(ValueError, match="must be two of"):
        isotrope.mesh_check(runs[0], cell)


def test_a_coarse_mesh_is_a_warning_that_names_no_flag(case):
    with pytest.warns(isotrope.ResultWarning, match="too coarse.*`mesh_check`"):
        isotrope.response(case, third_octaves=False)


def test_a_case_without_a_train_is_refused(case):
    with pytest.raises(ValueError, match="train"):
        isotrope.rolling(case)


def test_the_example_finds_the_pad_that_made_its_table(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["fit_pad.py"])
    names = runpy.run_path(str(EXAMPLES / "fit_pad.py"))
    assert names["fit"].values["support.stiffness.y"] == pytest.approx(450e6, rel=0.1)
    assert set(names["bands"].vertical_verdict) == {"passes", "fails"} and Path("verdict.png").exists()
