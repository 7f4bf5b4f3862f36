"""Convert between a book notebook and a percent-format script, or tidy a notebook in place.

uv run python tests/tools/notebook.py book/glass/strength.ipynb scratch.py
uv run python tests/tools/notebook.py scratch.py book/glass/strength.ipynb
uv run python tests/tools/notebook.py book/glass/strength.ipynb
"""

import subprocess
import sys
from pathlib import Path

import jupytext
import nbformat

FOLDED = {"hide-input", "remove-input", "solution"}
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def convert(source, target):
    notebook = jupytext.read(source)
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    notebook.nbformat_minor = 5
    for position, cell in enumerate(notebook.cells):
        tags = cell.metadata.get("tags", [])
        cell.id = f"cell-{position}"
        cell.metadata = {"tags": tags} if tags else {}
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
            if FOLDED & set(tags) and target.suffix == ".ipynb":
                cell.metadata["jupyter"] = {"source_hidden": True}
    target.parent.mkdir(parents=True, exist_ok=True)
    if target.suffix == ".ipynb":
        nbformat.write(nbformat.from_dict(notebook), target)
        subprocess.run([sys.executable, "-m", "ruff", "format", "--quiet", target], check=True)
    else:
        jupytext.write(notebook, target, fmt="py:percent")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    convert(Path(sys.argv[1]), Path(sys.argv[-1]))
