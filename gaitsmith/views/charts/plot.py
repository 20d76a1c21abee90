"""Plots as inline SVG. The data stretch with the page, and the lettering keeps its size."""

import math
from collections.abc import Sequence

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.views.charts.markup import Markup, percent, tag
from gaitsmith.views.floor import round_length

Range = tuple[float, float]
_UNITS = 2000  # across the plot; coordinates are whole numbers of these


def padded(values: Array, least: float) -> Range:
    """A range a little wider than the values, and at least `least` wide."""
    low, high = float(values.min()), float(values.max())
    half = max(0.55 * (high - low), least / 2)
    return (low + high) / 2 - half, (low + high) / 2 + half


def ticks(span: Range, count: int = 5, least: float = 0.0) -> list[float]:
    step = max(least, round_length((span[1] - span[0]) / count))
    return [k * step for k in range(math.ceil(span[0] / step), math.floor(span[1] / step) + 1)]


class Plot:
    """A style is one or more classes of the style sheet, joined by dots."""

    def __init__(self, x: Range, y: Range) -> None:
        self._x, self._y = x, y
        self._paths: list[Markup] = []

    def _shares(self, x: Array | float, y: Array | float) -> tuple[Array, Array]:
        """From the top left corner."""
        (left, right), (bottom, top) = self._x, self._y
        return (np.asarray(x) - left) / (right - left), (top - np.asarray(y)) / (top - bottom)

    def _points(self, x: Array, y: Array) -> list[str]:
        across, down = self._shares(x, y)
        pairs = zip(across * _UNITS, down * _UNITS, strict=True)
        return [f"{a:.0f} {b:.0f}" for a, b in pairs if math.isfinite(a + b)]

    def line(self, x: Array, y: Array, style: str) -> None:
        points = self._points(x, y)
        if len(points) > 1:
            self._paths.append(tag(f"path.{style}", d=f"M{' '.join(points)}"))
        else:
            self.dots(x, y, f"{style}.large")

    def dots(self, x: Array, y: Array, style: str) -> None:
        if points := dict.fromkeys(self._points(x, y)):
            self._paths.append(tag(f"path.dots.{style}", d="".join(f"M{p}h.1" for p in points)))

    def markup(
        self, x_label: str, y_label: str, height: int | None, whole_x: bool = False
    ) -> Markup:
        """`height` is in pixels. With none, a unit is as long on one axis as on the other."""
        ratio = (self._x[1] - self._x[0]) / (self._y[1] - self._y[0])
        axes = []
        for value in ticks(self._x, least=float(whole_x)):
            x = percent(float(self._shares(value, 0)[0]))
            axes.append(tag("line", x1=x, x2=x, y1=0, y2="100%"))
            axes.append(tag("text", f"{value:g}", x=x, y="100%", dy=16, text_anchor="middle"))
        for value in ticks(self._y, 5 if height else 3):
            y = percent(float(self._shares(0, value)[1]))
            axes.append(tag("line", x1=0, x2="100%", y1=y, y2=y))
            axes.append(tag("text", f"{value:g}", x=-7, y=y, dy=4, text_anchor="end"))
        axes.append(tag("text", x_label, x="50%", y="100%", dy=34, text_anchor="middle"))
        axes.append(tag("text", y_label, x=0, y=-8))
        box = f"0 0 {_UNITS} {_UNITS}"
        data = tag("svg", *self._paths, viewBox=box, preserveAspectRatio="none")
        shape = f"height:{height}px" if height else f"aspect-ratio:{ratio:.3f}"
        label = f"{y_label} against {x_label}"
        return tag("div.plot", tag("svg", *axes, data, style=shape, role="img", aria_label=label))


def bar(style: str, start: float, end: float) -> Markup:
    """A piece of a track, between two shares of its width."""
    return tag(f"i.{style}", style=f"left:{percent(start)};width:{percent(end - start)}")


def track_row(name: str, pieces: Sequence[Markup], value: str, style: str = "track") -> Markup:
    """One row of a chart of horizontal bars."""
    label = tag("span.name", name, title=name)
    return tag("div.row", label, tag(f"span.{style}", *pieces), tag("span.value", value))


def axis_row(marks: Sequence[tuple[float, str]], unit: str = "") -> Markup:
    """Labels under the tracks, each at a share of the width."""
    labels = [tag("b", text, style=f"left:{percent(share)}") for share, text in marks]
    return track_row("", labels, unit, "axis")
