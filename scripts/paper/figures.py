"""Figs. 10 to 13: four SCA agents on 2-D versions of the functions."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from airfoil_opt.files import write_file
from airfoil_opt.search import SCA
from airfoil_opt.search.sine_cosine import Array
from paper.functions import NAMES, Function, make_function

SHOWN = ("F1", "F5", "F9", "F10", "F14", "F18")
AGENTS = 4
BLUE, ORANGE = "#1f5fa8", "#e8710a"


@dataclass(frozen=True, eq=False)
class SearchTrace:
    """`positions` is (iterations, agents, 2) and `values` is (iterations, agents)."""

    function: Function
    positions: Array
    values: Array
    best: Array

    @property
    def iterations(self) -> Array:
        return np.arange(1.0, len(self.values) + 1)


def trace_sca(name: str, iterations: int) -> SearchTrace:
    function = make_function(name, dimensions=2)
    search = SCA(*function.box, AGENTS, iterations, seed=NAMES.index(name))
    positions, values = [], []
    while not search.should_stop():
        positions.append(search.ask())
        values.append(function.evaluate(positions[-1]))
        search.tell(values[-1])
    return SearchTrace(function, np.array(positions), np.array(values), search.x)


def write_figures(folder: Path, iterations: int) -> None:
    traces = [trace_sca(name, iterations) for name in SHOWN]
    for name, (draw, x_label, y_label) in _FIGURES.items():
        figure = Figure(figsize=(9, 5.6 if draw is _search_history else 4.4), dpi=100, layout="constrained")
        for place, trace in enumerate(traces, 1):
            axes = figure.add_subplot(2, 3, place)
            draw(axes, trace)
            axes.set_title(trace.function.name, fontsize=10)
            axes.tick_params(labelsize=8)
        figure.supxlabel(x_label, fontsize=10)
        figure.supylabel(y_label, fontsize=10)
        write_file(folder / f"paper-{name}.png", _small_png(figure))


def _search_history(axes: Axes, trace: SearchTrace) -> None:
    line = np.linspace(-trace.function.bound, trace.function.bound, 120)
    heights = trace.function.evaluate(np.stack(np.meshgrid(line, line), axis=-1))
    # Ranks give evenly filled contours however steep the function is.
    ranks = np.searchsorted(np.sort(heights, axis=None), heights) / heights.size
    axes.contourf(line, line, ranks, np.linspace(0, 1, 9), cmap="Greys", vmin=0, vmax=2.5)
    axes.plot(*trace.positions.reshape(-1, 2).T, ".", color=BLUE, markersize=1.5)
    axes.plot(*trace.function.optimum, "o", color=ORANGE, fillstyle="none", markersize=11, markeredgewidth=2)
    axes.plot(*trace.best, "+", color="black", markersize=9, markeredgewidth=1.5)


def _trajectory(axes: Axes, trace: SearchTrace) -> None:
    axes.plot(trace.iterations, trace.positions[:, 0, 0], color=BLUE, linewidth=0.8)
    axes.axhline(trace.function.optimum[0], color=ORANGE, linestyle="--", linewidth=1.2)


def _mean_fitness(axes: Axes, trace: SearchTrace) -> None:
    axes.plot(trace.iterations, trace.values.mean(axis=1), color=BLUE, linewidth=0.8)
    axes.set_ylim(bottom=0)


def _convergence(axes: Axes, trace: SearchTrace) -> None:
    axes.semilogy(trace.iterations, np.minimum.accumulate(trace.values.min(axis=1)), color=BLUE)
    axes.tick_params(which="minor", labelsize=8)


def _small_png(figure: Figure) -> bytes:
    """With a palette, which makes the file far smaller."""
    full, small = io.BytesIO(), io.BytesIO()
    figure.savefig(full, format="png")
    Image.open(full).convert("RGB").quantize(128).save(small, "png", optimize=True)
    return small.getvalue()


_FIGURES: dict[str, tuple[Callable[[Axes, SearchTrace], None], str, str]] = {
    "search-history": (_search_history, "First variable", "Second variable"),
    "trajectory": (_trajectory, "Iteration", "First variable of the first agent"),
    "mean-fitness": (_mean_fitness, "Iteration", "Mean value of the agents"),
    "convergence": (_convergence, "Iteration", "Best value so far"),
}
