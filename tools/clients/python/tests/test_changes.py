"""Corrections, stragglers and updates, and the callers that live through them."""

import pickle
import time

import pytest

import stablemate
from stablemate import figures
from support import MATCHING, PLAYERS, RANKINGS, Source, stored

WIDER = {"west": ["cy"], "north": ["cy", "ann", "bo"], "south": ["bo", "ann"]}


def liking(player, arm):
    return float((MATCHING | {"cy": "west"})[player] == arm)


def test_a_correction_replaces_or_withdraws_an_answer_in_any_batch(study):
    study.run(Source())
    first, *_, last = dict(study.export())
    with pytest.raises(stablemate.AlreadyExistsError):
        study.tell({first: 0.5})
    receipt = study.tell({first: 0.5, last: None}, correct=True)
    assert (receipt, receipt.corrected, receipt.late) == ((0, 0), 2, False)
    assert receipt.lines == [line for change in study.changes() for line in change.lines] != []
    assert "corrected=2" in repr(pickle.loads(pickle.dumps(receipt)))
    rewards = dict(study.export())
    assert (rewards[first], rewards[last]) == (0.5, None)
    assert repr(study.tell({first: 0.5}, correct=True)) == "Receipt(accepted=0, duplicates=1)"


def test_advancing_twice_closes_one_batch_and_a_straggler_is_late(study):
    trial = study.ask()[0][0]
    assert "closed" in study.advance().lines[0]
    assert study.advance(trial.batch).lines == []
    receipt = study.tell({trial: 0.5})
    assert (receipt, receipt.late) == ((1, 0), True)
    progress = study.info().progress
    assert (progress.batches, progress.history_rewards) == (1, 1)


def test_an_update_is_tried_and_then_made(study):
    before = study.info()
    rankings = {"north": ["bo", "cy"]}
    tried = study.update(rankings, capacities={"north": 2}, tolerance=0.1, dry_run=True)
    assert study.info() == before
    made = study.update(rankings, capacities={"north": 2}, tolerance=0.1)
    assert made.lines[: len(tried.lines)] == tried.lines != []
    study.update(tolerance=0)
    info = study.info()
    assert (info.player_count, info.arm_count, info.update_count) == (2, 1, 2)
    assert info.settings.tolerance == 0
    assert study.run(liking).matching == {"bo": "north", "cy": "north"}


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({}, stablemate.InvalidArgumentError, "needs a market"),
        ({"rankings": {}, "tolerance": 0.1}, stablemate.InvalidArgumentError, "no arms"),
        ({"capacities": {"north": 2}, "tolerance": 0.1}, ValueError, "the whole market"),
    ],
)
def test_a_bad_update_names_its_fault(study, arguments, error, cause):
    with pytest.raises(error, match=cause):
        study.update(**arguments)
    assert study.changes() == []


@pytest.mark.parametrize("race", [False, True])
def test_known_names_gain_the_newcomers(client, study, monkeypatch, race):
    asker, teller, exporter = handles = [client.study(study.id) for _ in range(3)]
    for handle in handles:
        handle.ask()
    study.update(WIDER)
    if race:
        # As if the update had come just after the names were checked.
        for handle in (asker, exporter):
            checks = iter([handle._description, study._describe()])
            monkeypatch.setattr(handle, "_describe", checks.__next__)
    rewards = {trial: 0.5 for matching in asker.ask() for trial in matching}
    assert "cy" in {trial.player for trial in rewards}
    teller.tell(rewards)
    assert dict(exporter.export()) == rewards


def test_an_oracle_lives_through_updates_with_no_time_to_reconnect(server, study, caplog):
    def update(tolerance):
        return lambda: study.update(tolerance=tolerance)

    source = Source({call: update(call * 1e-4) for call in range(1, 40, 3)})
    with stablemate.Client(server.address, reconnect_timeout=0) as client:
        result = client.study(study.id).run(source)
    assert (result.matching, study.info().update_count) == (MATCHING, 13)
    assert result.progress.rewards + result.progress.history_rewards == source.calls
    assert stored(study) == source.given
    assert not caplog.records


@pytest.mark.parametrize("ending", ["update", "advance", "error"])
def test_rewards_of_a_closed_batch_arrive_though_the_run_is_over(client, ending):
    study = client.create_study("demo", RANKINGS, max_matchings=2)

    def close_the_batch():
        if ending == "update":
            study.update({"south": ["ann"], "north": ["bo"]})
        while study.info().progress.status == "running":
            study.advance()
        # Lets the stream end before anything is reported.
        time.sleep(0.1)

    def close_and_fail():
        close_the_batch()
        raise KeyError

    source = Source({2: close_and_fail if ending == "error" else close_the_batch})
    if ending == "error":
        with pytest.raises(KeyError):
            study.run(source)
    else:
        assert study.run(source).progress.history_rewards > 0
    assert stored(study) == source.given


def test_an_oracle_for_a_player_who_leaves_ends_with_the_study(study):
    source = Source({1: lambda: study.update({"north": ["bo"]})})
    assert study.run(source, players=["ann"]).matching == {"bo": "north"}


def by_name(trials):
    pairs = zip(trials.players, trials.arms, strict=True)
    return [liking(trials.player_names[p], trials.arm_names[a]) for p, a in pairs]


def test_arrays_and_figures_follow_leavers_and_newcomers(study):
    def callback(trials):
        assert trials.player_names[:2] == tuple(PLAYERS)
        study.update({"west": ["cy", "bo"], "north": ["cy", "bo"]})
        return by_name(trials)

    assert study.run_arrays(callback).matching == {"bo": "north", "cy": "west"}
    panels = figures.study_figure(study.result(estimates=True)).axes
    drawn = {p.get_title(): [label.get_text() for label in p.get_yticklabels()] for p in panels}
    assert drawn == {"bo": ["north", "west"], "cy": ["west", "north"]}


def test_arrays_in_an_order_that_an_update_did_not_keep_draw_a_warning(client, study):
    study.update(RANKINGS | {"west": ["cy"]}, players=[*PLAYERS, "cy"])
    study.run_arrays(by_name)
    market = {"rankings": WIDER, "players": ["cy", *PLAYERS]}
    study.update(**market)
    again = client.create_study(study.id, **market, batch_growth=1, delta=1e-6)
    for handle in (study, again):
        with pytest.warns(stablemate.StablemateWarning, match="keep their indices"):
            handle.run_arrays(by_name)


def test_recorded_progress_has_a_change_between_batches(study):
    study.run(Source())
    with figures.record_progress(study) as history:
        study.observe([("ann", "south", 0.7)], name="more")
    assert [progress.history_rewards for progress in history] == [0, 1]
