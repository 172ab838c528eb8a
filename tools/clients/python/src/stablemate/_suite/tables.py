"""A suite's results, as tables of means and standard errors."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from stablemate.v1 import environment_pb2 as messages


class Measure(NamedTuple):
    column: str
    title: str
    higher_is_better: bool = False


class Question(NamedTuple):
    title: str
    meaning: str
    measures: tuple[Measure, ...]
    """The first is the headline."""


QUESTIONS = {
    messages.QUESTION_CERTIFY: Question(
        "Matchings to certify",
        "Each learner stops by itself. The built-in ones are then right with probability 0.9 or "
        "more. A run that does not stop counts as its horizon. A learner that is right less often "
        "is never marked as the best.",
        (Measure("matchings", "Matchings"), Measure("regret", "Regret")),
    ),
    messages.QUESTION_BUDGET: Question(
        "Quality at a budget",
        "Each learner answers after a few matchings. Envy is what a player would gain, on average, "
        "from the best arm that would take it.",
        (
            Measure("envy", "Envy"),
            Measure("share_right", "Share of players right", higher_is_better=True),
        ),
    ),
    messages.QUESTION_REGRET: Question(
        "Regret",
        "Regret is what the worst-off player loses over all rounds, against its player-optimal "
        "stable partner. A learner that stops keeps its answer. Where all players agree on the "
        "arms, every full matching has the same sum, so that regret says little.",
        (
            Measure("regret", "Regret"),
            Measure("unstable_rounds", "Unstable rounds"),
            Measure("rounds_not_optimal", "Rounds not optimal"),
            Measure("pessimal_regret", "Player-pessimal regret"),
            Measure("total_regret", "Regret of all players together"),
        ),
    ),
}


class Cell(NamedTuple):
    text: str
    is_best: bool = False


@dataclass(frozen=True)
class Results:
    """`rows` has each checkpoint of each run, and `notes` says who is missing and why."""

    suite: str
    problems: list[messages.SuiteProblem]
    rows: pd.DataFrame
    notes: list[str]
    is_whole: bool

    def by_question(self) -> Iterator[tuple[Question, list[messages.SuiteProblem]]]:
        for number, question in QUESTIONS.items():
            if problems := [each for each in self.problems if each.question == number]:
                yield question, problems

    def of(self, problem: messages.SuiteProblem) -> pd.DataFrame:
        return self.rows[self.rows["problem"] == problem.name]

    def endings(self, problem: messages.SuiteProblem) -> pd.DataFrame:
        rows = self.of(problem)
        return rows[rows["round"] == problem.problem.horizon]

    def table(
        self, problems: list[messages.SuiteProblem], measure: Measure
    ) -> dict[str, list[Cell]]:
        """A row for each learner, with a cell for each problem."""
        columns = [self._column(problem, measure) for problem in problems]
        learners = dict.fromkeys(learner for column in columns for learner in column)
        return {name: [column.get(name, Cell("")) for column in columns] for name in learners}

    def _column(self, problem: messages.SuiteProblem, measure: Measure) -> dict[str, Cell]:
        by_learner = self.endings(problem).groupby("algorithm", sort=False)
        means = by_learner[measure.column].mean()
        if problem.question == messages.QUESTION_CERTIFY:
            # Stopping early is no merit in a learner that is wrong more often than is allowed.
            means = means.where(by_learner["correct"].mean() >= 0.9)
        best = means.max() if measure.higher_is_better else means.min()
        cells = {}
        for name, runs in by_learner:
            values = runs[measure.column]
            text = _number(values.mean())
            if len(values) > 1:
                text += f" ± {_number(values.std() / len(values) ** 0.5, digits=2)}"
            if measure.column == "matchings":
                faults = {"wrong": ~runs["correct"], "not stopped": ~runs["stopped"]}
                text += "".join(f", {n} {word}" for word, of in faults.items() if (n := of.sum()))
            cells[str(name)] = Cell(text, bool(means[str(name)] == best))
        return cells

    def markdown(self) -> str:
        """The headline of each question."""
        lines = []
        for question, problems in self.by_question():
            measure = question.measures[0]
            rows = [
                [measure.title, *(each.name for each in problems)],
                ["---"] * (1 + len(problems)),
            ]
            for name, cells in self.table(problems, measure).items():
                rows.append(
                    [f"`{name}`", *(f"**{c.text}**" if c.is_best else c.text for c in cells)]
                )
            lines += [*(f"| {' | '.join(row)} |" for row in rows), ""]
        return "\n".join(lines)


def _number(value: float, digits: int = 3) -> str:
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"
