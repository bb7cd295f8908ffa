"""One legend for all the charts of a view. It stands above them, so it covers no data."""

from html import escape

from ...experiments.framework.methods import label
from ...experiments.framework.result import Series
from .styles import Style, style

_SYMBOLS = {
    "circle": "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "square": "M-4-4h8v8h-8z",
    "triangle": "M0-5l5 9h-10z",
    "diamond": "M0-6l4 6l-4 6l-4-6z",
    "inverted_triangle": "M0 5l5-9h-10z",
    "hex": "M-5 0l2.5-4h5l2.5 4l-2.5 4h-5z",
    "plus": "M-2-5h4v3h3v4h-3v3h-4v-3h-3v-4h3z",
    "star": "M0-6l3.5 11l-9-7h11l-9 7z",
}


def series_label(series: Series) -> str:
    return ", ".join(filter(None, [label(series.method), series.variant]))


def _swatch(look: Style, kinds: set[str]) -> str:
    parts = []
    if kinds & {"line", "sweep"}:
        stroke = f'stroke="{look.colour}" stroke-width="{look.width}"'
        dashes = " ".join(map(str, look.dash)) or "none"
        parts.append(f'<path d="M-14 0h28" {stroke} stroke-dasharray="{dashes}"/>')
    if kinds & {"points", "sweep"}:
        parts.append(f'<path d="{_SYMBOLS[look.marker]}" fill="{look.colour}"/>')
    return f'<svg viewBox="-14 -7 28 14" aria-hidden="true">{"".join(parts)}</svg>'


def legend(series: list[Series]) -> str:
    entries: dict[str, tuple[Style, set[str]]] = {}
    for s in series:
        if s.kind != "image" and series_label(s):
            entries.setdefault(series_label(s), (style(s.method, s.variant), set()))[1].add(s.kind)
    items = (f"<li>{_swatch(*entry)}{escape(name)}</li>" for name, entry in entries.items())
    return f'<ul class="legend" aria-label="Legend">{"".join(items)}</ul>'
