"""A suite's report: one HTML file that loads nothing and runs nothing."""

import base64
import io
from collections.abc import Iterator
from html import escape
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from stablemate._suite.tables import Measure, Results
from stablemate.v1 import environment_pb2 as messages

_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem;
       color: #1a1a1a; background: #fff }
h2 { margin-top: 2.5rem }
table { border-collapse: collapse; margin: 1.5rem 0; font-variant-numeric: tabular-nums }
caption { text-align: left; font-weight: 600 }
th, td { padding: .25rem .8rem; text-align: right; border-bottom: 1px solid #ddd }
th { font-weight: normal; white-space: nowrap }
th:first-child { text-align: left; padding-left: 0 }
thead th { border-color: #555 }
img { max-width: 100% }
div { overflow-x: auto }
pre { white-space: pre-wrap; font: inherit }
"""
# Colours and dashes both differ, so that either tells the curves apart.
_COLOURS = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", "--", "-.", ":")


def html(results: Results) -> str:
    title = escape(f"Stablemate suite {results.suite}" + ("" if results.is_whole else ", in part"))
    head = (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{_STYLE}</style><h1>{title}</h1>"
        "<p>Every learner meets the same markets and rewards. Each figure is a mean over the "
        "instances, ± its standard error. The best mean of each column is bold.</p>"
    )
    return "\n".join([head, *_sections(results), "</html>\n"])


def _sections(results: Results) -> Iterator[str]:
    for question, problems in results.by_question():
        yield f"<h2>{escape(question.title)}</h2><p>{escape(question.meaning)}</p><ul>"
        for problem in problems:
            yield (
                f"<li><b>{escape(problem.name)}</b>: {escape(problem.description)}; "
                f"horizon {problem.problem.horizon:,}, {problem.instances} instances</li>"
            )
        yield "</ul>" + _image(results, problems, question.measures[0])
        for measure in question.measures:
            yield from _table(results, problems, measure)
    if results.notes:
        yield "<h2>Who is missing</h2>"
        yield from (f"<pre>{escape(note)}</pre>" for note in results.notes)


def _table(
    results: Results, problems: list[messages.SuiteProblem], measure: Measure
) -> Iterator[str]:
    heads = "".join(f'<th scope="col">{escape(problem.name)}</th>' for problem in problems)
    yield f"<div><table><caption>{escape(measure.title)}</caption>"
    yield f'<thead><tr><th scope="col">Learner</th>{heads}</tr></thead><tbody>'
    for name, cells in results.table(problems, measure).items():
        texts = (f"<b>{escape(c.text)}</b>" if c.is_best else escape(c.text) for c in cells)
        yield f'<tr><th scope="row">{escape(name)}</th><td>{"</td><td>".join(texts)}</td></tr>'
    yield "</tbody></table></div>"


def _image(results: Results, problems: list[messages.SuiteProblem], measure: Measure) -> str:
    learners = list(results.table(problems, measure))
    has_curves = problems[0].question == messages.QUESTION_REGRET
    height = 4.2 if has_curves else 1.2 + 0.3 * len(learners)
    figure = Figure((2.5 + 2.4 * len(problems), height), layout="constrained")
    panels = figure.subplots(1, len(problems), sharey=not has_curves, squeeze=False)[0]
    for panel, problem in zip(panels, problems, strict=True):
        (_draw_curves if has_curves else _draw_dots)(panel, results, problem, measure, learners)
        panel.set_title(problem.name)
        panel.grid(color="0.92")
        panel.spines[["top", "right"]].set_visible(False)
    if has_curves:
        panels[0].set_ylabel(measure.title)
        lines = {line.get_label(): line for panel in panels for line in panel.get_lines()}
        figure.legend(
            lines.values(),
            lines,
            loc="outside lower center",
            ncols=len(problems) + 1,
            frameon=False,
        )
    svg = io.BytesIO()
    # Without a date or random ids, the same results give the same file.
    with matplotlib.rc_context({"svg.hashsalt": "stablemate"}):
        figure.savefig(svg, format="svg", metadata={"Date": None})
    data = base64.b64encode(svg.getvalue()).decode()
    alt = escape(f"{measure.title} of each learner, as in the table below")
    return f'<img alt="{alt}" src="data:image/svg+xml;base64,{data}">'


def _summary(rows: Any, by: str, measure: Measure) -> Any:
    return rows.groupby(by, sort=False)[measure.column].agg(["mean", "sem"]).fillna(0)


def _draw_dots(
    panel: Axes,
    results: Results,
    problem: messages.SuiteProblem,
    measure: Measure,
    learners: list[str],
) -> None:
    summary = _summary(results.endings(problem), "algorithm", measure)
    places = [learners.index(name) for name in summary.index]
    panel.errorbar(summary["mean"], places, xerr=summary["sem"], fmt="o", capsize=3)
    panel.set_yticks(range(len(learners)), learners)
    panel.set(xlabel=measure.title, ylim=(len(learners) - 0.5, -0.5))
    if measure.column == "matchings":
        panel.set_xscale("log")
        panel.tick_params(which="minor", labelbottom=False)
    else:
        panel.set_xlim(left=0)


def _draw_curves(
    panel: Axes,
    results: Results,
    problem: messages.SuiteProblem,
    measure: Measure,
    learners: list[str],
) -> None:
    for name, rows in results.of(problem).groupby("algorithm", sort=False):
        place = learners.index(str(name))
        colour, dashes = _COLOURS[place % len(_COLOURS)], _DASHES[place % len(_DASHES)]
        curve = _summary(rows, "round", measure)
        panel.plot(curve.index, curve["mean"], dashes, color=colour, label=name)
        low, high = curve["mean"] - curve["sem"], curve["mean"] + curve["sem"]
        panel.fill_between(curve.index, low, high, color=colour, alpha=0.2, linewidth=0)
    panel.set(xlabel="Rounds", xscale="log", yscale="log")
