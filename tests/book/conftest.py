"""The whole book, built once; and a small book made of the guide's examples."""

import re
import shutil
from contextlib import suppress
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from fiberlife.cli._chromium import find_chromium
from fiberlife.cli._site import build, contents

BOOK = Path(__file__).parents[2] / "book"


def pytest_generate_tests(metafunc):
    if "source" in metafunc.fixturenames:
        metafunc.parametrize("source", contents(BOOK), ids=Path.as_posix)


@pytest.fixture(scope="session")
def site(request, tmp_path_factory):
    """The strict build, as someone gets it who installs the wheel and works in another folder."""
    if built := request.config.getoption("site"):
        return built.resolve()
    wheel = request.getfixturevalue("wheel")
    folder = tmp_path_factory.mktemp("a reader's földer")
    options = ["--no-open"]
    with suppress(ValueError):
        find_chromium()
        options.append("--pdf")
    before = wheel.files()
    wheel.run("book", *options, cwd=folder)
    assert wheel.files() == before, "The build wrote into the installed package."
    return folder / "_build" / "book"


@pytest.fixture(scope="session")
def build_small_book(tmp_path_factory):
    """A function that builds one page of these cells with the book's settings."""

    def build_small_book(*cells):
        folder = tmp_path_factory.mktemp("small")
        book = folder / "book"
        shutil.copytree(BOOK / "_static", book / "_static")
        shutil.copy(BOOK / "_config.yml", book)
        (book / "_toc.yml").write_text("format: jb-book\nroot: index\nparts: []\n")
        notebook = new_notebook(cells=[new_markdown_cell("# A page"), *cells])
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, book / "index.ipynb")
        return build(book, folder, Path("index.ipynb")) / "index.html"

    return build_small_book


@pytest.fixture(scope="session")
def example_cells():
    """Each example in "Working on fiberlife", as a cell."""
    guide = (BOOK / "reference" / "contributing.md").read_text(encoding="utf-8")
    cells = []
    for language, text in re.findall(r"```(python|markdown)\n(.*?)```", guide, flags=re.DOTALL):
        marker = re.match(r'# %% tags=\["(.*)"\]\n', text)
        if marker:
            cells.append(new_code_cell(text[marker.end() :], metadata={"tags": [marker[1]]}))
        else:
            cells.append(new_code_cell(text) if language == "python" else new_markdown_cell(text))
    return cells


@pytest.fixture(scope="session")
def example_page(build_small_book, example_cells):
    return build_small_book(*example_cells)
