"""The printed handbook, read back with pypdf."""

import re
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from fiberlife.cli._site import contents

BOOK = Path(__file__).parents[2] / "book"


def squeezed(text):
    """Without spaces and ligatures, which the extraction of text does not keep."""
    return re.sub(r"\s", "", text).translate({0xFB00: "ff", 0xFB01: "fi", 0xFB02: "fl"})


@pytest.fixture(scope="module")
def sheets(chromium, site):
    return [squeezed(page.extract_text()) for page in PdfReader(site / "fiberlife.pdf").pages]


@pytest.fixture(scope="module")
def articles(site):
    pages = (site / page.with_suffix(".html") for page in contents(BOOK))
    return [BeautifulSoup(page.read_text("utf-8"), "html.parser").article for page in pages]


def test_the_contents_give_the_page_on_which_each_chapter_starts(sheets, articles):
    assert "Howlongopticalfibres" in sheets[0]
    rest, last = sheets[1].partition("Contents")[2], 2
    for article in articles:
        title = squeezed(article.h1.get_text()).removesuffix("#")
        entry = re.search(rf"{re.escape(title)}(\d+)", rest)
        rest, folio = rest[entry.end() :], int(entry[1])
        assert folio > last
        assert sheets[folio - 1].count(title) >= 2, "As the heading and as the running head."
        assert str(folio) in sheets[folio - 1]
        last = folio


def test_maths_is_typeset_and_screen_controls_are_gone(sheets):
    text = "".join(sheets)
    assert r"\(" not in text and r"\[" not in text
    assert "Downloadthisnotebook" not in text and "youranswer" not in text


def test_each_exploration_is_printed_at_its_default(sheets, articles):
    text = "".join(sheets)
    labels = [label for article in articles for label in article.select(".fl-label")]
    assert labels
    for label in labels:
        words = re.findall(r"[A-Za-z]{3,}|[0-9]+", f"{label.span.get_text()} {label.b.get_text()}")
        assert re.search(".{0,25}".join(words), text), words
