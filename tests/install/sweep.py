"""A sweep by an installed module, all of which must lie under the prefix that is given."""

import sys
from pathlib import Path

import isotrope

prefix = Path(sys.argv[1]).resolve()
loaded = {Path(line.split(maxsplit=5)[-1]) for line in Path("/proc/self/maps").read_text().splitlines()
          if "libisotrope" in line}
assert len(loaded) == 2, loaded
for file in *loaded, *(Path(isotrope.__file__).with_name(name) for name in ("py.typed", "_core.pyi")):
    assert file.is_file() and file.resolve().is_relative_to(prefix), f"{file} is not under {prefix}"

waves = isotrope.sweep(isotrope.example("60e1.toml"), [500, 1000, 2000], pairs=6)
assert waves.converged and waves.lambdas.shape == (3, 6) and "vertical bending" in waves.names[1], waves
