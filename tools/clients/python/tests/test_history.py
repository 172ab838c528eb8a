"""Rewards that no batch asked for."""

import math

import pytest

import stablemate
from stablemate import figures
from stablemate._history import history_parts
from support import MATCHING, PLAYERS, RANKINGS, Source


def log(each):
    source = Source()
    return [(p, a, source(p, a)) for _ in range(each) for p in PLAYERS for a in RANKINGS]


class Frame(dict):
    """As much of a DataFrame as the client uses."""

    columns = property(dict.keys)


def test_history_at_creation_can_settle_a_study(client):
    study = client.create_study("demo", RANKINGS, history=iter(log(100)), history_name="spring")
    result = study.run(lambda player, arm: pytest.fail("no trial is needed"))
    assert (result.matching, result.certified_tolerance) == (MATCHING, 0)
    assert (result.history, result.progress.history_rewards) == ({"spring": 400}, 400)
    assert client.create_study("demo", RANKINGS, history=log(100)).info() == study.info()
    with pytest.raises(stablemate.AlreadyExistsError, match="without these rewards"):
        client.create_study("demo", RANKINGS, history=log(99))


def test_a_set_is_replaced_and_removed_by_its_name(study):
    assert study.result().certified_tolerance is None
    made = [study.observe(log(1), name="spring"), study.observe(log(2), name="spring")]
    assert study.result().history == {"spring": 8}
    assert study.observe(log(2), name="spring") == stablemate.Change(None, [], [])
    with pytest.raises(stablemate.AlreadyExistsError, match="spring"):
        study.observe(log(2), name="copy")
    made.append(study.remove_history("spring"))
    assert study.result().history == {}
    assert study.changes() == made
    assert "removed" in made[-1].lines[0]
    assert made[-1].time is not None


def test_the_servers_warnings_point_at_the_caller(study):
    study.observe(log(5), name="monday")
    with pytest.warns(stablemate.StablemateWarning) as seen:
        changes = [study.observe(log(6), name="tuesday"), study.remove_history("mondy")]
    assert [[str(warning.message)] for warning in seen] == [change.warnings for change in changes]
    assert {warning.filename for warning in seen} == {__file__}


def test_assess_creates_no_study(client):
    result = client.assess(RANKINGS, log(8), estimates=True)
    assert (result.matching, result.certified) == (MATCHING, False)
    assert result.estimates["ann", "north"].estimate.samples == 8
    assert result.helpful_trials
    assert result.helpful_trials.keys() <= result.estimates.keys()
    assert client.assess(RANKINGS, log(8), tolerance=result.certified_tolerance).certified
    assert client.assess(RANKINGS, log(8), minimize=True).matching["ann"] == "north"
    assert "from history: 32" in figures.study_figure(result).get_suptitle()
    assert client.list_studies() == []


@pytest.mark.parametrize("form", [iter, dict])
@pytest.mark.parametrize("sides", [1, 2])
def test_an_export_is_history_for_any_study_but_its_own(client, form, sides):
    def create(study_id, history):
        return client.create_study(study_id, RANKINGS, two_sided=sides == 2, history=history)

    study = create("first", [("ann", "north", *[0.25] * sides)] * 2)
    study.observe([("ann", "north", *[0.75] * sides)], name="more")
    study.tell({study.ask()[0][0]: None})
    study.advance()
    study.tell({study.ask()[0][0]: 0.5 if sides == 1 else (0.5, 1)})
    assert len(list(study.export())) == 2
    for history in (False, True):
        with pytest.raises(stablemate.AlreadyExistsError, match="own answers"):
            study.observe(form(study.export(history=history)), name="again")
    second = create("second", form(study.export(history=True)))
    assert second.result().history == {"history": 4}
    study.advance()
    assert second.result(estimates=True).estimates == study.result(estimates=True).estimates


def test_a_frame_may_have_blanks_and_other_columns(study):
    frame = Frame(player=["ann"] * 3, arm=["north"] * 3, reward=[1, math.nan, None], batch="abc")
    study.observe(frame, name="ratings")
    assert study.result().history == {"ratings": 1}

    trial = study.ask()[0][0]
    study.tell({trial: 0.5})
    cells = zip(("batch", "player", "arm", "trial", "reward"), (*trial, 0.5), strict=True)
    with pytest.raises(stablemate.AlreadyExistsError, match="own answers"):
        study.observe(Frame({name: [cell] for name, cell in cells}), name="again")


@pytest.mark.parametrize(
    ("history", "error", "cause"),
    [
        ("ratings.csv", TypeError, "DataFrame or rows"),
        (("ann", "north", 0.5), TypeError, "a row of history .* not 'ann'"),
        ([{"player": "ann", "arm": "north", "reward": 1}], TypeError, "a row of history"),
        ([("ann", "north")], TypeError, "a row of history"),
        ([(7, "north", 0.5)], TypeError, "a name must be a string"),
        ([("ann", "north", "0.5")], stablemate.RewardError, "'ann' with 'north' has '0.5'"),
        (Frame(player=[], arm=[], rating=[]), ValueError, "no column 'reward'"),
        ([("north", "ann", 0.5)], stablemate.InvalidArgumentError, "no player .north"),
        ([("ann", "north", 5)], stablemate.InvalidArgumentError, "ann.*north"),
        ([("ann", "north", math.nan)], stablemate.InvalidArgumentError, "ann.*north"),
        ([("ann", "north", 0.5, 0.5)], stablemate.InvalidArgumentError, "not two-sided"),
        ([], stablemate.InvalidArgumentError, "no reward"),
    ],
)
def test_bad_history_names_its_fault_and_changes_nothing(study, history, error, cause):
    study.observe(log(1), name="spring")
    with pytest.raises(error, match=cause):
        study.observe(history, name="spring")
    assert study.result().history == {"spring": 4}


def test_history_beyond_one_message(client):
    players = [f"{number:0200}" for number in range(20_000)]
    rows = [(player, "north", 0.5) for player in players]
    result = client.assess({"north": players}, rows, reasons=False)
    assert (len(result.matching), result.progress.history_rewards) == (20_000, 20_000)


def test_one_pair_may_fill_several_messages():
    parts = history_parts([((2**62, "ann", "north", 2**62), (0.5, 0.5))] * 70_000)
    assert max(part.ByteSize() for part in parts) < 2 * 2**20
    assert sum(len(entry.trials) for part in parts for entry in part.pairs) == 70_000
