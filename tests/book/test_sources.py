"""The book's source files keep to the rules in "Working on fiberlife"."""

import re
import tomllib
from pathlib import Path

import nbformat
import pytest
import yaml

from fiberlife.cli._site import contents

ROOT = Path(__file__).parents[2]
BOOK = ROOT / "book"


def on_disk(suffix):
    paths = (path.relative_to(BOOK) for path in BOOK.rglob(f"*{suffix}"))
    return sorted(path for path in paths if not any(part[0] in "._" for part in path.parts))


def test_every_page_is_in_the_contents_once():
    assert sorted(contents(BOOK)) == sorted(on_disk(".ipynb") + on_disk(".md"))


@pytest.mark.parametrize("name", on_disk(".ipynb"), ids=Path.as_posix)
def test_a_notebook_is_clean_and_reads_well_in_jupyterlab(name):
    notebook = nbformat.read(BOOK / name, as_version=4)
    nbformat.validate(notebook)
    assert notebook.cells[0].source.startswith("# ")
    for cell in notebook.cells:
        assert not cell.get("outputs"), "Tidy it with tests/tools/notebook.py."
        if cell.cell_type == "markdown":
            assert not re.search(r"(```|:::)\{|\{[a-z:]+\}`", cell.source), "MyST shows raw there."
        elif not cell.metadata.get("jupyter", {}).get("source_hidden"):
            assert max(map(len, cell.source.splitlines())) <= 82, "The page would cut it off."
        if "show.solution(" in cell.source:
            assert "solution" in cell.metadata.tags
            assert cell.metadata.jupyter.source_hidden


def test_conda_environment_lists_the_dependencies_of_the_package():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    extras = [f"python{project['requires-python']}", "pip", "--editable ."]
    assert sorted(conda + pip["pip"]) == sorted(project["dependencies"] + extras)
