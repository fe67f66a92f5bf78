"""Markdown tables, and the blocks of the docs that hold them."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
# By the name in the block's opening comment.
Blocks = dict[str, str]


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in [header, *rows]]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def short(value: float) -> str:
    """Two digits, or all of those before the point."""
    return f"{value:.0f}" if value >= 9.95 else f"{value:#.2g}"


def find_block(name: str) -> tuple[Path, re.Match[str]]:
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        if match := re.search(rf"<!-- figures: {name} -->\n(.*?)<!-- end -->", page.read_text(), flags=re.S):
            return page, match
    raise SystemExit(f"no page has the block '{name}'")


def read_block(name: str) -> str:
    return find_block(name)[1][1]


def write_block(name: str, text: str) -> None:
    page, match = find_block(name)
    page.write_text(match.string[:match.start(1)] + text + "\n" + match.string[match.end(1):])
