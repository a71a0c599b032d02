"""An experiment's rows, as a CSV table and as an SVG plot."""

import csv
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .lab import Lab

Row = dict[str, Any]
MARKERS = "os^Dv<>P"


@dataclass(frozen=True)
class Panel:
    """One chart, with a line for each `method`. An axis is a column and its label."""

    title: str
    x: tuple[str, str]
    y: tuple[str, str]
    where: Row = field(default_factory=dict)
    is_logarithmic: bool = False
    y_range: tuple[float, float] | None = None


@dataclass(frozen=True)
class Experiment:
    title: str
    measure: Callable[[Lab], Iterator[Row]]
    panels: Sequence[Sequence[Panel]]


def write_table(rows: list[Row], path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def write_plot(rows: list[Row], experiment: Experiment, graph: str, path: Path) -> None:
    down, across = len(experiment.panels), len(experiment.panels[0])
    figure = Figure(figsize=(4.2 * across + 2, 3.3 * down + 0.4), layout="constrained")
    figure.suptitle(f"{graph}: {experiment.title}", parse_math=False)
    methods = list(dict.fromkeys(row["method"] for row in rows))
    panels = [panel for line in experiment.panels for panel in line]
    legend: dict[object, Line2D] = {}
    for place, panel in enumerate(panels, start=1):
        axes = figure.add_subplot(down, across, place)
        draw(axes, panel, rows, methods)
        legend |= {line.get_label(): line for line in axes.get_lines()}
    figure.legend(handles=list(legend.values()), loc="outside right center", frameon=False)
    # Without the date and with a fixed salt, equal rows give equal files.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "findable"}):
        figure.savefig(path, metadata={"Date": None})


def draw(axes: Axes, panel: Panel, rows: list[Row], methods: list[str]) -> None:
    (x, x_label), (y, y_label) = panel.x, panel.y
    rows = [row for row in rows if panel.where.items() <= row.items() and row[y] is not None]
    if panel.is_logarithmic:
        # An estimate that is exact but for rounding has no place on such an axis.
        rows = [row for row in rows if row[y] > 1e-12]
    for style, method in enumerate(methods):
        if points := sorted((row[x], row[y]) for row in rows if row["method"] == method):
            xs, ys = zip(*points, strict=True)
            marker = MARKERS[style % len(MARKERS)]
            axes.plot(xs, ys, color=f"C{style}", marker=marker, fillstyle="none", label=method)
    if panel.is_logarithmic and rows:
        ticks = sorted({row[x] for row in rows})
        axes.set(xscale="log", yscale="log", xticks=ticks, xticklabels=ticks)
        axes.set_xticks([], minor=True)
    if panel.y_range:
        axes.set_ylim(panel.y_range)
    axes.set(title=panel.title, xlabel=x_label, ylabel=y_label)
    axes.grid(alpha=0.3)
