"""The paper's figures, with `certified` and the lower bound added."""

from collections.abc import Iterator, Sequence
from statistics import fmean, quantiles
from typing import Any

from matplotlib.axes import Axes

from stablemate.figures._notebook import Figure
from stablemate.figures._runs import Run

# The baselines' curves often coincide, so each leaves gaps that show the one beneath it.
_STYLES: dict[str, dict[str, Any]] = {
    "naive": {"color": "#000000", "marker": "x", "linewidth": 1},
    "uniform": {"color": "#56B4E9", "marker": "s", "linewidth": 4},
    "elimination": {"color": "#E69F00", "marker": "^", "linewidth": 3, "dashes": (3, 2)},
    "improved": {"color": "#7B3294", "marker": "v", "linewidth": 2, "dashes": (1, 2.75)},
    "adaptive": {"color": "#009E73", "marker": "D", "linewidth": 1.8},
    "certified": {"color": "#D55E00", "marker": "o", "linewidth": 2.2},
    "budgeted": {"color": "#CC79A7", "marker": "P", "linewidth": 1.8},
}
_BARS: dict[str, Any] = {"linewidth": 1.4, "markersize": 4, "elinewidth": 0.7, "capsize": 2}
_BOUND: dict[str, Any] = {"color": "0.35", "linestyle": "--"}
_SETTINGS = {1: "Setting 1: random gaps", 2: "Setting 2: largest gaps at the top"}
_MEASURES = ("Optimal stable matching", "Orders right up to the partner", "All orders right")


def sweep_figures(runs: Sequence[Run]) -> Iterator[tuple[str, Figure]]:
    """Yields every figure that the runs allow, with a name for its file."""
    yield "sample-complexity", complexity_figure(runs)
    for setting, size in sorted({(run.setting, run.size) for run in runs if run.marks[0]}):
        yield f"anytime-setting{setting}-size{size}", anytime_figure(runs, setting, size)


def complexity_figure(runs: Sequence[Run]) -> Figure:
    """The median and quartiles of the matchings by size, in one panel for each setting."""
    settings = sorted({run.setting for run in runs})
    figure, panels = _panels(len(settings), width=max(8, 5 * len(settings)), height=4.6)
    drawn: list[float] = []
    for panel, setting in zip(panels, settings, strict=True):
        own = [run for run in runs if run.setting == setting]
        curves = list(_by_algorithm(own))
        for rank, (algorithm, chosen) in enumerate(curves):
            by_size = _by_size(chosen)
            cells = [_quartiles([run.matchings for run in cell]) for cell in by_size.values()]
            drawn += [value for cell in cells for value in cell]
            medians = [median for _, median, _ in cells]
            below = [median - low for low, median, _ in cells]
            above = [high - median for _, median, high in cells]
            style = {key: _style(algorithm)[key] for key in ("color", "marker")} | _BARS
            # Side by side, so that no bar hides another.
            places = [size + 0.1 * (rank - (len(curves) - 1) / 2) for size in by_size]
            panel.errorbar(places, medians, [below, above], label=algorithm, **style)
        by_size = _by_size(own)
        bounds = [_quartiles([run.lower_bound for run in cell])[1] for cell in by_size.values()]
        drawn += bounds
        panel.plot(list(by_size), bounds, marker=".", label="lower bound", **_BOUND)
        panel.set(title=_title(setting), xlabel="Players, and as many arms", xticks=list(by_size))
    panels[0].set_ylabel("Matchings: median and quartiles")
    # The limits are fixed because size 1 needs no matchings, and this scale has no zero.
    panels[0].set_ylim(max(1, min(drawn)) / 2, 2 * max(1, *drawn))
    panels[0].set_yscale("log")
    if cut_short := sum(not run.certified for run in runs):
        figure.suptitle(
            f"{cut_short:,} of {len(runs):,} runs ran out of budget, and count as spent"
        )
    _add_legend(figure)
    return figure


def anytime_figure(runs: Sequence[Run], setting: int, size: int) -> Figure:
    """The share of runs that are right at each checkpoint. A run that ended keeps its last mark."""
    cell = [run for run in runs if (run.setting, run.size) == (setting, size) and run.marks[0]]
    if not cell:
        raise ValueError(f"no run of setting {setting} and size {size} was made with --anytime")
    indices = range(max(2, *(len(run.marks[0]) for run in cell)))
    checkpoints = [round(10 ** (1 + i / 10)) for i in indices]
    figure, panels = _panels(len(_MEASURES), width=11, height=3.9)
    for measure, panel in enumerate(panels):
        for algorithm, chosen in _by_algorithm(cell):
            marks = [run.marks[measure] for run in chosen]
            shares = [fmean(own[min(i, len(own) - 1)] == "y" for own in marks) for i in indices]
            panel.plot(checkpoints, shares, label=algorithm, markersize=0, **_style(algorithm))
        if bound := fmean(run.lower_bound for run in cell):
            panel.axvline(bound, label="lower bound on stopping", **_BOUND)
        panel.set(title=_MEASURES[measure], xlabel="Matchings", xscale="log", ylim=(-0.03, 1.03))
    panels[0].set_ylabel("Share of runs")
    figure.suptitle(f"{_title(setting)}, {size} players and {size} arms")
    _add_legend(figure)
    return figure


def _quartiles(values: list[float]) -> list[float]:
    """The lower quartile, the median and the upper quartile."""
    return quantiles(values, method="inclusive") if len(values) > 1 else values * 3


def _title(setting: int) -> str:
    return _SETTINGS.get(setting, f"Setting {setting}")


def _style(algorithm: str) -> dict[str, Any]:
    return _STYLES.get(algorithm, {"color": "0.5", "marker": "x"})


def _by_algorithm(runs: Sequence[Run]) -> Iterator[tuple[str, list[Run]]]:
    for algorithm in dict.fromkeys([*_STYLES, *(run.algorithm for run in runs)]):
        if chosen := [run for run in runs if run.algorithm == algorithm]:
            yield algorithm, chosen


def _by_size(runs: Sequence[Run]) -> dict[int, list[Run]]:
    sizes = sorted({run.size for run in runs})
    return {size: [run for run in runs if run.size == size] for size in sizes}


def _panels(count: int, width: float, height: float) -> tuple[Figure, list[Axes]]:
    figure = Figure((width, height), dpi=100, layout="constrained")
    panels = list(figure.subplots(1, count, sharey=True, squeeze=False)[0])
    for panel in panels:
        panel.grid(color="0.92")
        panel.spines[["top", "right"]].set_visible(False)
    return figure, panels


def _add_legend(figure: Figure) -> None:
    handles = {}
    for panel in figure.axes:
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True):
            handles[label] = handle
    labels = [name for name in _STYLES if name in handles]
    labels += handles.keys() - labels
    entries = [handles[label] for label in labels]
    columns = len(labels) if len(labels) <= 6 else 4
    figure.legend(entries, labels, loc="outside lower center", ncols=columns, frameon=False)
