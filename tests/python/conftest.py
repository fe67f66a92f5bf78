"""The tests of the Python module. They check the way to the library and back, and not its methods again."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import isotrope

os.environ["MPLBACKEND"] = "agg"


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("filterwarnings", "error::isotrope.ResultWarning")
    # The tests' tracks are coarse, and have few waves, so that they are quick.
    for start in "the mesh is too coarse", "more waves may travel":
        config.addinivalue_line("filterwarnings", f"ignore:{start}:isotrope.ResultWarning")


@pytest.fixture(autouse=True)
def own_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[None]:
    import matplotlib.pyplot as plt

    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.fixture
def rng() -> np.random.Generator:
    return np.random.default_rng(20)


@pytest.fixture
def case() -> dict[str, Any]:
    """A coarse rail on pads."""
    return dict(rail=dict(section=isotrope.example("60e1.msh"), unit="mm", period=0.6, slices=4, order=1,
                          young=210e9, poisson=0.3, density=7850, loss_factor=0.01),
                support=[dict(length=0.3, stiffness=np.array([40e6, 120e6, 40e6]), loss_factor=0.2)],
                response=dict(at=(0, 0.172, 0)), sweep=dict(hz=[400, 900], pairs=4))
