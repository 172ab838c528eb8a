"""A picture of one study."""

import contextlib
import math
import threading
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from stablemate.errors import StablemateError
from stablemate.figures._notebook import Figure
from stablemate.info import Progress
from stablemate.result import Estimate, Result
from stablemate.study import Study

_PLAYERS, _ARMS, _COLUMNS, _NAME_LENGTH = 12, 20, 4, 24
# Names are users' text: a dollar sign in one must not start a formula.
_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
_PARTNER: dict[str, Any] = {"color": "#D55E00", "marker": "D", "markersize": 6}
_OTHER: dict[str, Any] = {"color": "#0072B2", "marker": "o", "markersize": 4}


@contextlib.contextmanager
def record_progress(study: Study, interval: float = 0.01) -> Iterator[list[Progress]]:
    """Yields a list that gains the study's progress at its start, as it changes, and at its end.

    It polls every `interval` seconds, since a watch cannot be left while a study is idle.
    """
    history = [study.info().progress]
    done = threading.Event()

    def record() -> None:
        with contextlib.suppress(StablemateError):
            progress = study.info().progress
            # History and corrections change a study between batches.
            if replace(progress, pending_rewards=0) != replace(history[-1], pending_rewards=0):
                history.append(progress)

    def poll() -> None:
        while not done.wait(interval):
            record()
        record()

    poller = threading.Thread(target=poll, name="stablemate-history", daemon=True)
    poller.start()
    try:
        yield history
    finally:
        done.set()
        poller.join(timeout=5)


def study_figure(
    result: Result,
    history: Iterable[Progress] = (),
    *,
    players: Iterable[Any] | None = None,
    name: str = "Study",
) -> Figure:
    """Each player's estimates with their intervals, and the open comparisons over time.

    Args:
        result: From `Study.result(estimates=True)`.
        history: From `Study.watch` or `record_progress`. The paper's algorithms draw no curve.
        players: Whom to draw; by default, the first 12. Each shows its best 20 arms.
        name: For the title.
    """
    if not result.estimates:
        raise ValueError("the result has no estimates; ask for it with estimates=True")
    if isinstance(players, str):
        raise TypeError(f"players must be a list of names, not the string {players!r}")
    shown = list(result.matching)[:_PLAYERS] if players is None else list(players)
    if not shown:
        raise ValueError("players is empty; pass None for the first few")
    for player in shown:
        if player not in result.matching:
            raise ValueError(f"the study has no player {player!r}")
    estimates: dict[str, dict[str, Estimate]] = defaultdict(dict)
    for (player, arm), pair in result.estimates.items():
        estimates[player][arm] = pair.estimate
    counted = [progress for progress in history if progress.open_comparisons is not None]

    columns = math.ceil(len(shown) / math.ceil(len(shown) / _COLUMNS))
    rows = math.ceil(len(shown) / columns)
    most_arms = min(_ARMS, max(len(estimates[player]) for player in shown))
    heights = [0.9 + 0.2 * most_arms] * rows + ([2.0] if counted else [])
    figure = Figure((max(7, 3 * columns), sum(heights) + 0.9), dpi=100, layout="constrained")
    cells = figure.add_gridspec(len(heights), columns, height_ratios=heights)
    first = None
    for index, player in enumerate(shown):
        panel = figure.add_subplot(cells[divmod(index, columns)], sharex=first)
        first = first or panel
        _draw_player(
            panel, player, result.matching[player], estimates[player], result.settings.minimize
        )
    if counted:
        _draw_history(figure.add_subplot(cells[rows, :]), counted)

    state = "certified" if result.certified else "not certified"
    title = f"{_printable(name)}: {state} after {result.progress.matchings:,} matchings"
    if len(shown) < len(result.matching):
        title += f" ({len(shown)} of {len(result.matching):,} players)"
    if rewards := result.progress.history_rewards:
        title += f"\nRewards from history: {rewards:,}"
    if result.replayed:
        title += "\nReplayed: this is about the log's own averages, not the true means"
    if result.progress.noise_conflict:
        title += "\nThe rewards contradict noise_sd, so the intervals do not hold"
    figure.suptitle(title, **_PLAIN)
    figure.legend(
        [Line2D([], [], **_PARTNER), Line2D([], [], **_OTHER)],
        ["partner" if result.certified else "partner, as a best guess", "other arm, with interval"],
        loc="outside lower center",
        ncols=2,
        frameon=False,
    )
    return figure


def _label(side: str, name: object) -> str:
    """A bare number would not say which side it is on."""
    return _printable(name if isinstance(name, str) else f"{side} {name}")


def _printable(name: str) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in name)
    return text if len(text) <= _NAME_LENGTH else text[: _NAME_LENGTH - 1] + "…"


def _draw_player(
    panel: Axes, player: str, partner: str | None, estimates: dict[str, Estimate], minimize: bool
) -> None:
    def best_first(arm: str) -> float:
        mean = estimates[arm].mean
        if mean is None:
            return math.inf
        return mean if minimize else -mean

    ranked = sorted(estimates, key=best_first)
    arms = ranked[:_ARMS]
    if partner is not None and partner not in arms:
        arms[-1] = partner
    for position, arm in enumerate(arms):
        estimate = estimates[arm]
        style = _PARTNER if arm == partner else _OTHER
        if estimate.mean is None:
            place = panel.get_yaxis_transform()
            panel.text(0.03, position, "no samples", transform=place, va="center", c=style["color"])
            continue
        if estimate.low is not None and estimate.high is not None:
            panel.hlines(position, estimate.low, estimate.high, color=style["color"])
        else:
            # Nothing bounds this mean yet, and a bare point would look exact.
            panel.axhline(position, color=style["color"], linestyle=":")
        panel.plot(estimate.mean, position, **style)
    panel.set_yticks(range(len(arms)), [_label("arm", arm) for arm in arms], **_PLAIN)
    panel.set_ylim(max(1, len(arms)) - 0.5, -0.5)
    panel.set_xlabel("Mean cost" if minimize else "Mean reward")
    notes = ["unmatched"] if partner is None else []
    notes += [f"{len(arms)} of {len(ranked):,} arms"] if len(arms) < len(ranked) else []
    panel.set_title(", ".join([_label("player", player), *notes]), fontsize="medium", **_PLAIN)
    panel.spines[["top", "right"]].set_visible(False)


def _draw_history(panel: Axes, history: Sequence[Progress]) -> None:
    matchings = [progress.matchings for progress in history]
    counts = [progress.open_comparisons or 0 for progress in history]
    # Dotted, since the count between two records is not known.
    panel.plot(matchings, counts, "o:", markersize=3, color=_OTHER["color"], clip_on=False)
    panel.set(xlabel="Matchings", ylabel="Open comparisons", ylim=(0, max(counts) + 1))
    panel.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    panel.spines[["top", "right"]].set_visible(False)
