"""The upload control. A file outlives the cell that drew the control, so Run All can use it."""

from typing import Any

from ._output import literal

# For each control: what the notebook's own setting was at the time, and the uploaded file.
_uploads: dict[str, tuple[str, dict[str, Any]]] = {}


def upload_control(label: str, setting: object) -> dict[str, Any] | None:
    """Show the control, and return the file uploaded since ``setting`` last changed, if any."""
    import ipywidgets
    from IPython.display import display

    if label in _uploads and _uploads[label][0] != str(setting):
        del _uploads[label]
    current = _uploads[label][1] if label in _uploads else None

    chooser = ipywidgets.FileUpload(description=f"Upload {label}", layout={"width": "auto"})
    forget = ipywidgets.Button(description="Forget the upload", layout={"width": "auto"})
    status = ipywidgets.HTML(f"Using <b>{literal(current['name'])}</b>." if current else "")
    forget.layout.display = None if current else "none"

    def changed(news: str) -> None:
        status.value = (
            f"{news} The results below are out of date: choose <b>Run ▸ Run All Cells</b>."
        )
        forget.layout.display = None if label in _uploads else "none"

    def receive(_: object) -> None:
        for file in chooser.value:
            _uploads[label] = str(setting), {"name": file.name, "content": bytes(file.content)}
            changed(f"Received <b>{literal(file.name)}</b>.")

    def drop(_: object) -> None:
        _uploads.pop(label, None)
        changed("Forgotten.")

    chooser.observe(receive, names="value")
    forget.on_click(drop)
    display(ipywidgets.VBox([ipywidgets.HBox([chooser, forget]), status]))
    return current
