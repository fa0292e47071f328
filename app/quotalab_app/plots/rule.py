"""The rule as a small picture. It is SVG, because it is redrawn with every move of a slider."""

from collections.abc import Sequence
from typing import NamedTuple

from htpy import Element, Node, svg

from quotalab_app.plots import colours

_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 280, 92, 4, 276, 17, 74
_line, _polyline, _text = Element("line"), Element("polyline"), Element("text")


class Sketch(NamedTuple):
    """Lines within a unit square, and the words around them."""

    lines: Sequence[tuple[Sequence[tuple[float, float]], str]]
    """Points and a colour. The last is the present rule, and the others are dashed."""
    marks: Sequence[tuple[float, str]]
    """Upright lines and their colours."""
    up: str
    along: str
    end: str


def _x(share: float) -> str:
    return f"{_LEFT + share * (_RIGHT - _LEFT):.1f}"


def rule_picture(sketch: Sketch, description: str) -> Node:
    def path(points: Sequence[tuple[float, float]]) -> str:
        return " ".join(f"{_x(x)},{_BOTTOM - y * (_BOTTOM - _TOP):.1f}" for x, y in points)

    def stroke(colour: str) -> str:
        return f"stroke: {colours.in_css(colour)}"

    box = f"0 0 {_WIDTH} {_HEIGHT}"
    return svg(".rule-picture", viewBox=box, role="img", aria_label=description)[
        _polyline(".axes", points=path([(0, 1), (0, 0), (1, 0)])),
        [
            _line(".ghost", x1=_x(at), x2=_x(at), y1=_TOP, y2=_BOTTOM, style=stroke(colour))
            for at, colour in sketch.marks
        ],
        [_polyline(".ghost", points=path(p), style=stroke(c)) for p, c in sketch.lines[:-1]],
        _polyline(points=path(sketch.lines[-1][0]), style=stroke(sketch.lines[-1][1])),
        _text(x=_LEFT, y=11)[sketch.up],
        _text(x=_LEFT, y=_HEIGHT - 4)[sketch.along],
        _text(x=_RIGHT, y=_HEIGHT - 4, text_anchor="end")[sketch.end],
    ]
