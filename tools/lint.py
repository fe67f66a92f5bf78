#!/usr/bin/python3
"""Check format, layers, links, clang-tidy, flake8 and mypy on the given files, or on all.

clang-tidy needs a build folder made with the `develop` or `check` preset. It skips a file that has passed
before with the same preprocessed text, flags and settings.
"""

import argparse
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "isotrope" / "clang-tidy"
LAYERS = ["core", "kernels", "structured", "control", "sparse", "krylov", "bloch", "reduction", "waves",
          "fem", "track", "io", "report", "study"]
DENSE_LAYERS = {"core", "kernels", "structured", "control"}
GCC_ONLY = {"-fcx-fortran-rules", "-Wno-subobject-linkage"}


def passes(*command: str | Path) -> bool:
    done = subprocess.run(command, cwd=ROOT, text=True, capture_output=True)
    if done.returncode:
        print(done.stdout + done.stderr, flush=True)
    return done.returncode == 0


def includes_of(text: str) -> list[tuple[str, str]]:
    """Each header's opening mark and name."""
    return re.findall(r'^\s*#\s*include\s*([<"])(.*?)[>"]', text, flags=re.M)


def layer_faults(path: Path, text: str) -> list[str]:
    """A layer includes only layers below it, a dense one no MPI or Trilinos, and the API only itself."""
    own = re.match(r"(?:src|include/isotrope)/(\w+)/", path.as_posix())
    if not own:
        return []
    dense = own[1] in DENSE_LAYERS
    allowed = {layer for layer in LAYERS[: LAYERS.index(own[1]) + 1] if layer in DENSE_LAYERS or not dense}
    faults = []
    for mark, name in includes_of(text):
        layer = name.removeprefix("isotrope/").split("/")[0]
        if mark == '"' or layer in LAYERS or name.startswith("isotrope/"):
            private = path.parts[0] == "include" and not name.startswith("isotrope/")
            wrong = layer not in allowed or ".." in name or private
        else:
            wrong = dense and re.match("mpi|Tpetra|Teuchos|Kokkos|Anasazi", name) is not None
        if wrong:
            faults.append(f"the layer {own[1]} may not include {name} here")
    return faults


def caller_faults(path: Path, text: str) -> list[str]:
    """Of the library, the program and the other callers in drivers/ include only the public headers."""
    if path.parts[0] != "drivers" or path.parts[1] == "benchmarks":
        return []
    folders = ROOT / path.parent, ROOT / "drivers/isotrope"
    own = {header.name for folder in folders for header in folder.glob("*.hpp")}
    faults = []
    for mark, name in includes_of(text):
        public = name.startswith("isotrope/") and ".." not in name
        if not public and (name not in own if mark == '"' else name.split("/")[0] in [*LAYERS, ".."]):
            faults.append(f"{name} is no public header")
    return faults


def anchor_of(heading: str, separator: str = "-") -> str:
    """As GitHub makes them, so that one link serves there and in the manual."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", separator)


def page_faults(path: Path, text: str) -> list[str]:
    """Links lead to files and headings that exist, and so do the tests that a page names as `Suite.Test`."""
    faults = []
    for name, anchor in re.findall(r"\]\(([^:)#]*)#?([^:)]*)\)", text):
        target = ROOT / path.parent / (name or path.name)
        page = target.read_text() if anchor and target.exists() else ""
        headings = re.findall(r"^#+ (.*)", page, flags=re.M)
        anchors = set(map(anchor_of, headings))
        if not target.exists() or (anchor and anchor not in anchors):
            faults.append(f"the link to {name}#{anchor} leads nowhere")
    tests = "".join(file.read_text() for file in ROOT.glob("tests/**/*_test.cpp"))
    named = re.findall(r"`([A-Z][a-z]\w+)\.([A-Z]\w+)`", text)
    return faults + [f"there is no test {suite}.{name}"
                     for suite, name in named if f"({suite}, {name})" not in tests]


def faultless(check: Callable[[Path, str], list[str]], path: Path) -> bool:
    faults = check(path, (ROOT / path).read_text())
    for fault in faults:
        print(f"{path}: {fault}")
    return not faults


def sources_of(unit: Path) -> set[Path]:
    """The file itself, and in a unity build the files that it includes."""
    return {Path(name).resolve() for name in [unit, *re.findall(r'#include "(.*\.cpp)"', unit.read_text())]}


def tidy_passes(entry: dict[str, str]) -> bool:
    compiler, *words = shlex.split(entry["command"])
    flags = [word for word in words[: words.index("-o")] if word not in GCC_ONLY]
    preprocess = [compiler, *flags, "-E", "-P", "-C", "-fdirectives-only", entry["file"]]
    text = subprocess.run(preprocess, capture_output=True).stdout + " ".join(flags).encode()
    key = text.replace(bytes(ROOT), b"") + (ROOT / ".clang-tidy").read_bytes()
    stamp = PASSED / hashlib.sha256(key).hexdigest()
    if not stamp.exists() and passes("clang-tidy", "--quiet", entry["file"], "--", *flags, "-Wno-error"):
        PASSED.mkdir(parents=True, exist_ok=True)
        stamp.touch()
    return stamp.exists()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)))
    args = parser.parse_args()
    folders = "include", "src", "drivers", "tests", "tools", "docs"
    every = [ROOT / "README.md", ROOT / "setup.py",
             *(path for folder in folders for path in sorted((ROOT / folder).rglob("*")))]
    files = [path.resolve().relative_to(ROOT) for path in args.files or every]
    cpp = [path for path in files if path.suffix in (".cpp", ".hpp")]
    python = [path for path in files if path.suffix in (".py", ".pyi")]

    results = [faultless(check, path) for path in cpp for check in (layer_faults, caller_faults)]
    results += [faultless(page_faults, path) for path in files if path.suffix == ".md"]
    if cpp:
        results.append(passes("clang-format", "--dry-run", "-Werror", *cpp))
    if python:
        results.append(passes(sys.executable, "-m", "flake8", *python))
    if typed := [path for path in python if path.parts[0] != "tests"]:
        os.environ["MYPYPATH"] = str(ROOT / "drivers/python")
        results.append(passes(sys.executable, "-m", "mypy", "--disallow-untyped-defs",
                              "--ignore-missing-imports", *typed))
    commands = json.loads((args.build / "compile_commands.json").read_text())
    wanted = {ROOT / path for path in cpp}
    entries = {entry["file"]: entry for entry in commands if sources_of(Path(entry["file"])) & wanted}
    with ThreadPoolExecutor(args.jobs) as pool:
        results += pool.map(tidy_passes, entries.values())
    print(f"lint: {len(cpp) + len(python)} files, {results.count(False)} checks failed")
    return not all(results)


if __name__ == "__main__":
    sys.exit(main())
