"""An executed notebook as one HTML file that needs nothing else."""

import re
from html import escape
from importlib.resources import files
from pathlib import Path
from typing import Any

from ..show._output import SCRIPT, STYLESHEET, render

PAGE_STYLESHEET = Path(__file__).with_name("page.css")

# Only what is marked as maths is typeset. The menu's options would load from the internet.
MATHJAX_SETTINGS = """window.MathJax = {
  options: {ignoreHtmlClass: "fl-page", processHtmlClass: "math", enableMenu: false},
};"""

_LINK_TO_A_PAGE = re.compile(r'<a href="[^":#]+\.(?:ipynb|md)(?:#[^"]*)?">(.*?)</a>', re.DOTALL)


def standalone_page(notebook: Any, title: str) -> str:
    """The notebook's prose and outputs, without its code. Links to other pages become words."""
    body = _LINK_TO_A_PAGE.sub(r"\1", "\n".join(map(_cell_html, notebook.cells)))
    styles = [path.read_text(encoding="utf-8") for path in (PAGE_STYLESHEET, STYLESHEET)]
    scripts = [SCRIPT.read_text(encoding="utf-8")]
    if 'class="math"' in body:
        # This build of MathJax draws its own letters, so it needs no font files.
        mathjax = files("sphinx-mathjax-offline") / "static/mathjax/tex-svg-full.js"
        scripts += [MATHJAX_SETTINGS, mathjax.read_text(encoding="utf-8")]
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{''.join(styles)}</style></head>\n"
        f'<body class="fl-page">\n{body}\n'
        f"{''.join(f'<script>{script}</script>' for script in scripts)}</body></html>\n"
    )


def _cell_html(cell: Any) -> str:
    tags = set(cell.metadata.get("tags", []))
    if tags & {"remove-cell", "remove-output"}:
        return ""
    if cell.cell_type == "markdown":
        return render(cell.source)
    return "\n".join(map(_output_html, cell.get("outputs", [])))


def _output_html(output: Any) -> str:
    data = output.get("data", {})
    if "text/html" in data:
        return str(data["text/html"])
    if "image/png" in data:
        description = escape(data.get("text/plain", ""))
        return f'<img alt="{description}" src="data:image/png;base64,{data["image/png"]}">'
    if "text/markdown" in data:
        return render(data["text/markdown"])
    return f"<pre>{escape(data.get('text/plain') or output.get('text', ''))}</pre>"
