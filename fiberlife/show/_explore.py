"""Explorations: one definition, live in JupyterLab and precomputed in a rendered page."""

import itertools
import json
import math
from collections.abc import Mapping
from html import escape

from ._axes import Axis, Canvas
from ._frames import Model, Painter, panel_html
from ._output import anchor, emit, is_collecting, is_static, render_inline, require_words
from ._sliders import Slider, heading_html, label_html

_MOST_SETTINGS = 2000


def explore(
    function: Model,
    sliders: Mapping[str, Slider],
    *,
    x: Axis,
    y: Axis,
    caption: str,
    alt: str,
    name: str | None = None,
) -> None:
    """Show a figure with sliders.

    ``function`` takes one keyword argument per entry of ``sliders`` and returns a dict. A
    :class:`Line`, :class:`Points`, :class:`Band` or :class:`Guide` in it is drawn, with its key in
    the legend unless the key starts with an underscore. A string is a readout. For a rendered
    page the function runs at every combination of the sliders' values, so keep those few.
    """
    require_words(caption=caption, alt=alt)
    settings = math.prod(len(slider.values) for slider in sliders.values())
    if settings > _MOST_SETTINGS:
        raise ValueError(
            f"The sliders have {settings:,} combinations, and a page can hold {_MOST_SETTINGS:,}. "
            "List fewer values."
        )
    painter = Painter(function, sliders, Canvas(x, y, alt))
    caption_html = f"<figcaption>{render_inline(caption)}</figcaption>"
    if is_static() or is_collecting():
        html = f'<figure class="fl-figure fl-explore"{anchor(name)}>{_precomputed(painter)}'
        emit(f"{html}{caption_html}</figure>", f"Exploration: {caption}")
        return

    from IPython.display import display

    from ._live import live_widget

    display(live_widget(painter))
    emit(f'<figure class="fl-figure"{anchor(name)}>{caption_html}</figure>', caption)


def _precomputed(painter: Painter) -> str:
    sliders = list(painter.sliders.values())
    # Many settings share a curve or a readout, so each piece is stored once and cited by number.
    pieces: dict[str, int] = {}
    frames = [
        [[pieces.setdefault(piece, len(pieces)) for piece in part] for part in painter.frame(at)]
        for at in itertools.product(*(range(len(slider.values)) for slider in sliders))
    ]
    texts = [[label_html(text) for text in slider.texts] for slider in sliders]
    data = json.dumps(
        {"pieces": list(pieces), "frames": frames, "texts": texts},
        separators=(",", ":"),
        ensure_ascii=False,
    ).replace("</", r"<\/")
    canvas, default = painter.canvas, painter.default
    return (
        f'<div class="fl-card"><div class="fl-controls">{"".join(map(_control, sliders))}'
        '<button type="button" class="fl-reset" disabled>Reset</button></div>'
        f'<div class="fl-plot">{canvas.image}{canvas.overlay("".join(default.curves))}</div>'
        f'{panel_html(default)}</div><script type="application/json">{data}</script>'
    )


def _control(slider: Slider) -> str:
    # The script enables the control, so without JavaScript it does not pretend to work.
    text = slider.texts[slider.start]
    return (
        f'<label class="fl-slider">{heading_html(slider, slider.start)}<input type="range" min="0" '
        f'max="{len(slider.values) - 1}" value="{slider.start}" aria-valuetext="{escape(text)}" '
        'autocomplete="off" disabled></label>'
    )
