#!/usr/bin/python3
"""Build the manual as a site, by MkDocs and Doxygen. A dead link is an error."""

import argparse
import ast
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from urllib.parse import unquote

from mkdocs.commands.build import build
from mkdocs.config import load_config

from lint import anchor_of

ROOT = Path(__file__).resolve().parents[1]
ASSETS = ROOT / "tools/manual"


def source_page(target: Path, pages: Path) -> str:
    """A file or a folder of the tree, as a page of its own. Returns the page's name."""
    name = target.relative_to(ROOT).as_posix()
    files = sorted(filter(Path.is_file, target.iterdir())) if target.is_dir() else [target]
    listings = [(f"## {file.name}\n\n" if target.is_dir() else "") + f"````\n{file.read_text()}````\n"
                for file in files]
    page = f"source/{name.replace('/', '-')}.md"
    (pages / "source").mkdir(exist_ok=True)
    (pages / page).write_text("\n".join([f"# {name}\n", *listings]))
    return page


def stage(page: Path, name: str, pages: Path) -> None:
    """Copies a page for MkDocs. A link that leaves docs/ gets a page with that source to lead to."""
    def relinked(link: re.Match[str]) -> str:
        target = (page.parent / link[1]).resolve()
        if target.is_relative_to(ROOT / "docs"):
            return f"]({target.relative_to(ROOT / 'docs').as_posix()}{link[2]})"
        return f"]({source_page(target, pages)})"

    text = re.sub(r"\]\(([^:)#]+)(#[^)]*|)\)", relinked, page.read_text())
    # MkDocs would take the comments around a table for a part of it.
    (pages / name).write_text(re.sub(r"^<!--.*-->$", "", text, flags=re.M))


def entries(body: list[ast.stmt], public: set[str] | None, prefix: str = "") -> Iterator[str]:
    """A section of the reference for each public function, class and method."""
    for node in body:
        if not isinstance(node, (ast.FunctionDef, ast.ClassDef)):
            continue
        name, text = node.name, ast.get_docstring(node)
        if (name.startswith("_") and name != "__init__") or (public and name not in public):
            continue
        if isinstance(node, ast.FunctionDef):
            returns = f" -> {ast.unparse(node.returns)}" if node.returns else ""
            head = f"{node.name}({ast.unparse(node.args)}){returns}"
        else:
            fields = [f"\n    {ast.unparse(item.target)}: {ast.unparse(item.annotation)}"
                      for item in node.body
                      if isinstance(item, ast.AnnAssign) and not ast.unparse(item.target).startswith("_")]
            head = f"class {node.name}({', '.join(map(ast.unparse, node.bases))})" + "".join(fields)
        yield f"### `{prefix}{name}`\n\n```\n{head}\n```\n" + (f"\n```\n{text}\n```\n" if text else "")
        if isinstance(node, ast.ClassDef):
            yield from entries(node.body, None, f"{node.name}.")


def python_reference() -> str:
    """From the source, so that the extension need not be built."""
    package = ROOT / "drivers/python/isotrope"
    top = ast.parse((package / "__init__.py").read_text())
    parts = [f"# Python reference\n\n```\n{ast.get_docstring(top)}\n```\n"]
    for node in top.body:
        if isinstance(node, ast.ImportFrom) and node.module:
            module = ast.parse((package / f"{node.module}.py").read_text())
            parts.append(f"## {node.module.strip('_').title()}\n\n```\n{ast.get_docstring(module)}\n```\n")
            parts.extend(entries(module.body, {alias.name for alias in node.names}))
    return "\n".join(parts)


def search_without_a_server(site: Path) -> None:
    index = json.loads((site / "search/search_index.json").read_text())["docs"]
    sections = [item for item in index if re.match("(?!source/).*#", item["location"])]
    shutil.rmtree(site / "search")
    script = f"const searchSections = {json.dumps(sections)};\n{(ASSETS / 'search.js').read_text()}"
    (site / "search.js").write_text(script)


@cache
def anchors_in(page: Path) -> set[str]:
    return set(re.findall(r'\b(?:id|name)="([^"]*)"', page.read_text()))


def dead_links(site: Path) -> Iterator[str]:
    for page in site.rglob("*.html"):
        for link in set(re.findall(r'<[a-z]+ [^<>]*?\b(?:href|src)="([^":]+)"', page.read_text())):
            name, _, anchor = unquote(link).partition("#")
            target = Path(os.path.normpath(page.parent / name)) if name else page
            if not target.exists() or (anchor and anchor not in anchors_in(target)):
                yield f"{page.relative_to(site)}: the link to {link} leads nowhere"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", type=Path, help="the folder to write: a new one, or an earlier site")
    site = parser.parse_args().site.resolve()
    if site.exists() and any(site.iterdir()) and not (site / "python-reference.html").exists():
        parser.error(f"{site} holds other files, which would be deleted")
    with tempfile.TemporaryDirectory() as scratch:
        pages = Path(scratch)
        shutil.copytree(ROOT / "docs/images", pages / "images")
        stage(ROOT / "README.md", "index.md", pages)
        for page in ROOT.glob("docs/*.md"):
            stage(page, page.name, pages)
        (pages / "python-reference.md").write_text(python_reference())
        settings = f'{(ASSETS / "Doxyfile").read_text()}OUTPUT_DIRECTORY = "{pages}"\n'
        subprocess.run(["doxygen", "-"], input=settings, text=True, cwd=ROOT, check=True)
        build(load_config(str(ROOT / "mkdocs.yml"), docs_dir=str(pages), site_dir=str(site),
                          markdown_extensions=[{"toc": {"slugify": anchor_of}}]))
    search_without_a_server(site)
    faults = sorted(dead_links(site))
    print(*faults, sep="\n", end="\n" if faults else "", file=sys.stderr)
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
