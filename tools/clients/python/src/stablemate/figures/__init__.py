"""Figures of sweeps and of single studies. Needs the `matplotlib` extra, but no display."""

from stablemate._extras import needs_extra

with needs_extra("matplotlib"):
    from stablemate.figures._paper import anytime_figure, complexity_figure, sweep_figures
    from stablemate.figures._runs import Run, read_runs
    from stablemate.figures._study import record_progress, study_figure

__all__ = [
    "Run",
    "anytime_figure",
    "complexity_figure",
    "read_runs",
    "record_progress",
    "study_figure",
    "sweep_figures",
]
