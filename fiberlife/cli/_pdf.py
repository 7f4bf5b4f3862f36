"""The printed handbook: the rendered pages joined into one, and printed by Chromium."""

import json
import posixpath
import sys
from html import escape
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from .. import __version__
from ..show._output import STYLESHEET
from ._chromium import print_to_pdf
from ._site import parts
from ._standalone import MATHJAX_SETTINGS, PAGE_STYLESHEET

PDF_NAME = "fiberlife.pdf"

_STYLESHEETS = (PAGE_STYLESHEET, STYLESHEET, Path(__file__).with_name("handbook.css"))
_ONLY_ON_SCREEN = (
    "script, .headerlink, .notebook-download, .toctree-wrapper, details.hide, .fl-code"
)
_TITLE_PAGE = f"""<div class="title-page"><p class="name">fiberlife</p>
<p class="subtitle">How long optical fibres, cables, connector sleeves and lines last</p>
<p class="edition">Version {__version__}. Each exploration is printed at its default setting.
To move its sliders, or to see the code behind a figure, run <code>fiberlife book</code>.<br>
A predicted lifetime is an engineering estimate, not a qualification test.</p></div>"""


class _Chapter(NamedTuple):
    part: str
    anchor: str
    title: str
    html: str


def write_pdf(chromium: str, book: Path, site: Path, page: Path | None = None) -> None:
    """Add the handbook to the built ``site``: all of ``book``, or the one ``page``."""
    print("Printing the handbook", file=sys.stderr)
    chapters = [
        _read_chapter(site, path.with_suffix("").as_posix(), part)
        for part, paths in ([("", [page])] if page else parts(book))
        for path in paths
    ]
    source, pdf = site / "handbook.html", site / PDF_NAME
    folios: dict[str, int] = {}
    # Only printing shows which page a chapter starts on, so the contents need a second pass.
    for _ in range(2):
        source.write_text(_document(chapters, folios), encoding="utf-8")
        print_to_pdf(chromium, source, pdf)
        folios = _folios(pdf)
    source.unlink()


def _anchor(page: str, fragment: str = "") -> str:
    """Chapters reuse anchors such as "exercises", so each gets its page's name in front."""
    return f"{page.replace('/', '-')}--{fragment}"


def _read_chapter(site: Path, page: str, part: str) -> _Chapter:
    from bs4 import BeautifulSoup

    soup: Any = BeautifulSoup((site / f"{page}.html").read_text(encoding="utf-8"), "html.parser")
    article = soup.select_one("article.bd-article")
    for element in article.select(_ONLY_ON_SCREEN):
        element.extract()
    _move_solutions_to_the_end(soup, article)
    for element in article.select("details"):
        element["open"] = ""
    for element in article.select("[id]"):
        element["id"] = _anchor(page, element["id"])

    def from_top(path: str) -> str:
        return posixpath.normpath(posixpath.join(posixpath.dirname(page), path))

    for link in article.select("a[href]"):
        target = urlsplit(link["href"])
        if target.scheme:
            continue
        if target.path.endswith(".html") or not target.path:
            name = from_top(target.path).removesuffix(".html") if target.path else page
            link["href"] = f"#{_anchor(name, target.fragment)}"
        else:
            link.unwrap()
    for image in article.select("img:not([src^='data:'])"):
        image["src"] = from_top(image["src"])
    return _Chapter(part, _anchor(page), article.h1.get_text(), article.decode_contents())


def _move_solutions_to_the_end(soup: Any, article: Any) -> None:
    """Paper cannot fold, so the solutions go where the eye does not fall on them."""
    solutions = article.select(".fl-solution")
    if not solutions:
        return
    section = soup.new_tag("section", attrs={"class": "solutions"})
    section.append(soup.new_tag("h2", string="Solutions"))
    for solution in solutions:
        heading = solution.find_previous(["h1", "h2", "h3", "h4"])
        section.append(soup.new_tag("h3", string=heading.get_text(), attrs={"class": "math"}))
        solution.summary.extract()
        section.extend(list(solution.extract().children))
    article.append(section)


def _document(chapters: list[_Chapter], folios: dict[str, int]) -> str:
    styles = [path.read_text(encoding="utf-8") for path in _STYLESHEETS]
    contents, bodies = [], []
    for index, (part, anchor, title, html) in enumerate(chapters):
        label = f'<p class="part">{escape(part)}</p>' if part else ""
        if index == 0 or part != chapters[index - 1].part:
            contents.append(label)
        contents.append(
            f'<a href="#{anchor}"><span>{escape(title)}</span> '
            f'<span class="folio">{folios.get(anchor, "")}</span></a>'
        )
        header = json.dumps(title, ensure_ascii=False)
        styles.append(f"@page chapter{index} {{ @top-right {{ content: {header}; }} }}")
        bodies.append(
            f'<div class="chapter" id="{anchor}" style="page:chapter{index}">{label}{html}</div>'
        )
    return f"""<!doctype html>
<html lang="en" data-theme="light"><head><meta charset="utf-8"><title>fiberlife</title>
<link rel="stylesheet" href="_static/pygments.css"><style>{"".join(styles)}</style>
<script>{MATHJAX_SETTINGS}</script><script src="_static/mathjax/tex-chtml.js"></script></head>
<body class="fl-page">{_TITLE_PAGE}
<nav class="contents"><h1>Contents</h1>{"".join(contents)}</nav>{"".join(bodies)}</body></html>"""


def _folios(pdf: Path) -> dict[str, int]:
    """The page number of each anchor that a link points to."""
    from pypdf import PdfReader

    reader = PdfReader(pdf)
    return {
        name.lstrip("/"): (reader.get_destination_page_number(place) or 0) + 1
        for name, place in reader.named_destinations.items()
    }
