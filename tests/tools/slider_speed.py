"""Time, in the kernel, every move of every slider in the book's notebooks (or in those named)."""

import io
import statistics
import sys
import time
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

import matplotlib
import nbformat

from fiberlife.show import _live

BOOK = Path(__file__).parents[2] / "book"


def milliseconds(notebook):
    """CPU time from a slider's move to its new figure, for each move away from the defaults."""
    make, times = _live.live_widget, []

    def make_and_move(painter):
        widget = make(painter)
        for row, start in zip(widget.children[0].children, painter.start, strict=False):
            slider = row.children[1]
            for index in [*range(start), *range(start + 1, len(slider.options)), start]:
                began = time.process_time()
                slider.index = index
                times.append(1000 * (time.process_time() - began))
        return widget

    cells, names = nbformat.read(notebook, as_version=4).cells, {}
    _live.live_widget = make_and_move
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), chdir(notebook.parent):
        for cell in cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
    _live.live_widget = make
    return times


if __name__ == "__main__":
    matplotlib.use("agg")
    everything = []
    for notebook in [Path(name) for name in sys.argv[1:]] or sorted(BOOK.glob("[!._]*/*.ipynb")):
        if times := milliseconds(notebook):
            print(f"{notebook.stem:16} {len(times):4} moves, slowest {max(times):5.0f} ms")
            everything += times
    print(f"Median {statistics.median(everything):.0f} ms, slowest {max(everything):.0f} ms")
