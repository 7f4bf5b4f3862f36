"""Runs a notebook for a rendered page, in this very interpreter."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import cache_from_source
from pathlib import Path
from typing import Any

from ..show._output import STATIC_VARIABLE

_CELL_SECONDS = 900


@contextmanager
def shared_bytecode() -> Iterator[None]:
    """Let the Pythons started inside the block share a temporary cache of compiled modules.

    Where Python may keep no cache, each kernel would compile SciPy and matplotlib for itself.
    """
    import numpy

    if not sys.dont_write_bytecode or Path(cache_from_source(numpy.__file__)).exists():
        yield
        return
    with tempfile.TemporaryDirectory(prefix="fiberlife-") as cache:
        settings = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache}
        before = {name: os.environ.get(name, "") for name in settings}
        os.environ.update(settings)
        try:
            yield
        finally:
            os.environ.update(before)


def execute(notebook: Any, folder: Path, title: str) -> None:
    """Fill in the notebook's outputs, working in ``folder``.

    A cell that fails raises ``ValueError``, whose message starts with ``title`` and whose cause is
    nbclient's error.
    """
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

    environment = os.environ | {
        STATIC_VARIABLE: "1",
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "OPENBLAS_NUM_THREADS": "1",
        "TQDM_DISABLE": "1",
    }
    with tempfile.TemporaryDirectory() as private:
        # With no folders to search, "python3" can only mean the running interpreter.
        manager = AsyncKernelManager(
            kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[])
        )
        if os.name == "posix":
            # Kernels that start together can race for a TCP port, but not for a file.
            manager.transport, manager.ip = "ipc", str(Path(private, "kernel"))
        client = NotebookClient(
            notebook,
            km=manager,
            timeout=_CELL_SECONDS,
            startup_timeout=180,
            record_timing=False,
            coalesce_streams=True,
            extra_arguments=["--HistoryManager.enabled=False"],
        )
        try:
            client.execute(
                cwd=str(folder),
                # The user's own IPython start-up files must not change the page.
                env=environment | {"IPYTHONDIR": private},
                stderr=subprocess.DEVNULL,
                cleanup_kc=True,
            )
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            detail = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
            raise ValueError(f"{title} failed.\n{detail}") from error


def stray_warnings(notebook: Any) -> list[str]:
    """What the notebook's cells wrote to standard error."""
    return [
        output.text
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        if output.get("name") == "stderr"
        # matplotlib says this once on a new machine, and it is no fault of the page.
        and not output.text.startswith("Matplotlib is building the font cache")
    ]
