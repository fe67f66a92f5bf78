"""For pip. CMake builds the package and the two libraries, and installs them into the wheel.

CMAKE_ARGS in the environment gives CMake further options, and CMAKE_BUILD_PARALLEL_LEVEL the number of jobs.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
# Beside the presets' own folder, so that the compilers' commands are the same and ccache knows them.
BUILD = ROOT / "build-wheel"


def jobs() -> int:
    """Compiling one folder takes up to 3 GiB."""
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return max(1, min(len(os.sched_getaffinity(0)), memory // 3 // 2**30))


def cmake(*arguments: str | Path) -> None:
    subprocess.run(["cmake", *arguments], cwd=ROOT, check=True)


class BuildByCMake(build_ext):
    def run(self) -> None:
        if self.inplace or getattr(self, "editable_mode", False):
            raise SystemExit("To work on Isotrope, run ./bootstrap build and put build/python on PYTHONPATH.")
        if missing := [tool for tool in ("cmake", "ninja") if not shutil.which(tool)]:
            raise SystemExit(f"Building Isotrope needs {' and '.join(missing)}: see docs/install.md.")
        os.environ.setdefault("CMAKE_BUILD_PARALLEL_LEVEL", str(jobs()))
        if ccache := shutil.which("ccache"):
            os.environ.setdefault("CMAKE_CXX_COMPILER_LAUNCHER", ccache)
            # pip builds in a new folder each time, which ccache must leave out of its keys.
            if not subprocess.check_output([ccache, "--get-config", "base_dir"]).strip():
                os.environ["CCACHE_BASEDIR"] = str(ROOT)
        cmake("--preset", "release", "-B", BUILD, f"-DPython_EXECUTABLE={sys.executable}",
              "-DISOTROPE_PYTHON_DIR=.", "-DCMAKE_BUILD_WITH_INSTALL_RPATH=ON",
              *shlex.split(os.environ.get("CMAKE_ARGS", "")))
        cmake("--build", BUILD, "--target", "isotrope_python")
        for component in "python", "wheel":
            cmake("--install", BUILD, "--component", component, "--prefix", Path(self.build_lib).resolve())


setup(version=re.findall(r"project\(isotrope VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
      packages=[], ext_modules=[Extension("isotrope._core", [])], cmdclass={"build_ext": BuildByCMake},
      options={"build": {"build_base": str(BUILD / "setuptools")}})
