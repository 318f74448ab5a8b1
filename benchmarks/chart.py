"""Draws the speed of each contender, relative to NumPy."""

import textwrap
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from results import ONE_THREAD, OURS, Comparison

COLOURS = {
    OURS: "#0b5cad",
    ONE_THREAD: "#7db4e6",
    "Numba": "#e69f00",
    "numexpr": "#009e73",
    "astropy": "#cc79a7",
    "NumPy": "#555555",
    "AST": "#999999",
}
SHOWN = 6  # of the plain conversions; the rest are nonlinear


def draw(
    plain: list[Any], physical: list[Any], machine: dict[str, Any], path: Path
) -> None:
    figure = Figure(figsize=(11, 5.6), layout="constrained")
    left, right = figure.subplots(1, 2)
    _panel(left, plain[:SHOWN], "NumPy", "plain conversions")
    rows = [r for r in physical if "numexpr" in getattr(r, "seconds", ())]
    _panel(right, rows, "astropy", "physical conversions of 3e7 values, new output")
    figure.suptitle(f"{machine['processor']}, {machine['threads']} threads", size=9)
    figure.savefig(path, dpi=100)


def _panel(axes: Any, comparisons: list[Comparison], base: str, title: str) -> None:
    row, middles = 0.0, []
    for comparison in comparisons:
        names = [n for n in COLOURS if n in comparison.seconds and n != base]
        middles.append(row + (len(names) - 1) / 2)
        for name in names:
            speed = comparison.speed_up(base, name).median
            bar = axes.barh(row, speed, height=0.9, color=COLOURS[name])
            axes.bar_label(
                bar,
                [f"{speed:.1f}  {name}"],
                padding=3,
                size=8,
                weight="bold" if name == OURS else "normal",
                bbox={"facecolor": "white", "linewidth": 0, "pad": 0.2},
            )
            row += 1
        row += 0.9
    axes.axvline(1, color="black", linewidth=0.8, zorder=0)
    axes.set_yticks(middles, [textwrap.fill(c.case, 18) for c in comparisons], size=9)
    axes.set_ylim(row - 0.9, -1)
    axes.set_xlim(0, axes.get_xlim()[1] * 1.4)
    axes.set_xlabel(f"speed relative to {base} (longer is faster)")
    axes.set_title(title, size=10)
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(axis="y", length=0)
