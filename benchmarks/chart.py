"""Draws the speed of each contender, relative to NumPy."""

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
    "AST": "#999999",
}
SHOWN = 8  # the rest are variations on the last


def draw(comparisons: list[Comparison], machine: dict[str, Any], path: Path) -> None:
    figure = Figure(figsize=(8, 6.2), layout="constrained")
    axes = figure.subplots()
    row, middles = 0.0, []
    for comparison in comparisons[:SHOWN]:
        names = [name for name in COLOURS if name in comparison.seconds]
        middles.append(row + (len(names) - 1) / 2)
        for name in names:
            speed = comparison.speed_up("NumPy", name).median
            axes.barh(row, speed, height=0.9, color=COLOURS[name])
            weight = "bold" if name == OURS else "normal"
            background = {"facecolor": "white", "linewidth": 0, "pad": 0.2}
            label = f"{speed:.2f}  {name}"
            axes.text(
                speed + 0.04,
                row,
                label,
                va="center",
                size=8,
                weight=weight,
                bbox=background,
            )
            row += 1
        row += 0.9
    axes.axvline(1, color="black", linewidth=0.8, zorder=0)
    axes.set_yticks(middles, [comparison.case for comparison in comparisons[:SHOWN]])
    axes.set_ylim(row - 0.9, -1)
    axes.set_xlim(0, axes.get_xlim()[1] * 1.22)
    axes.set_xlabel("speed relative to NumPy (longer is faster)")
    axes.set_title(f"{machine['processor']}, {machine['threads']} threads", size=9)
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(axis="y", length=0)
    figure.savefig(path, dpi=110)
