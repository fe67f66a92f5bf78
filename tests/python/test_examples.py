"""Every example in the docstrings and in the manual runs, and prints what it says."""

import doctest
import inspect
import re
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import isotrope

ROOT = Path(__file__).parents[2]
PUBLIC = {name: getattr(isotrope, name) for name in isotrope.__all__}
METHODS = {f"{name}.{method}": value for name, owner in PUBLIC.items() if inspect.isclass(owner)
           for method in vars(owner)
           if method[0] != "_" and inspect.isroutine(value := getattr(owner, method))}
DOCUMENTED = {name: value for name, value in (PUBLIC | METHODS).items()
              if inspect.isroutine(value) or name in ("Cell", "Analysis")}


def run_examples(text: str, name: str, names: dict[str, Any]) -> None:
    test = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
    test.globs = names
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, clear_globs=False)
    assert attempted and not failed


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_docstring_has_an_example_that_holds(name: str) -> None:
    names = dict(np=np)
    run_examples(str(isotrope.__doc__), "isotrope", names)
    run_examples(str(DOCUMENTED[name].__doc__), name, names)


def test_the_manuals_examples_hold() -> None:
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / "docs/python.md").read_text(), flags=re.S)
    run_examples("\n".join(blocks), "python.md", {})


def test_the_readmes_example_prints_verdicts(capsys: pytest.CaptureFixture[str]) -> None:
    (script,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), flags=re.S)
    exec(script, {})
    assert re.search("'passes'.*'fails'", capsys.readouterr().out, flags=re.S)
