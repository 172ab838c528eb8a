"""The algorithm "budgeted", priors, confidence and plans."""

import math

import pytest

import stablemate
from stablemate import figures
from stablemate._market import market_parts
from support import MATCHING, RANKINGS, Source

WISHES = {"ann": ["south", "north"], "bo": ["north"]}
# Here ann's taste decides the matching.
ANN_FIRST = {"north": ["ann", "bo"], "south": ["ann", "bo"]}
OTHER = {"ann": "north", "bo": "south"}


def test_a_budget_is_spent_and_each_match_has_a_confidence(client):
    study = client.create_study("s", RANKINGS, algorithm="budgeted", max_matchings=6, study_seed=7)
    ann = study.result().matches["ann"]
    assert ({ann.arm, ann.other_arm}, ann.never_tried) == ({"north", "south"}, True)
    assert ann.confidence + ann.other_confidence == pytest.approx(1)
    result = study.run(Source())
    assert (result.matching, result.progress.matchings, result.forecast) == (MATCHING, 6, None)
    assert (result.settings.algorithm, result.settings.study_seed) == ("budgeted", 7)
    assert not result.matches["ann"].never_tried
    assert study.result(forecast=True).forecast.low > 0
    assert len(figures.study_figure(study.result(estimates=True), [result.progress]).axes) == 3


def test_a_prior_steers_the_guess_and_an_update_keeps_or_replaces_it(client):
    study = client.create_study("s", ANN_FIRST, algorithm="budgeted", max_matchings=6, prior=WISHES)
    assert study.result().matching == MATCHING
    assert study.update(ANN_FIRST).lines == []
    study.update(
        ANN_FIRST,
        prior={player: {arm: 0.9, MATCHING[player]: 0.1} for player, arm in OTHER.items()},
    )
    assert study.result().matching == OTHER
    with pytest.raises(ValueError, match="prior needs rankings"):
        study.update(prior=WISHES)
    tie = [(player, arm, 0.5) for arm in ANN_FIRST for player in ANN_FIRST[arm]]
    assert client.assess(ANN_FIRST, tie, prior=WISHES).matching == MATCHING


def test_a_prior_follows_each_ranking_without_the_pairs_that_are_not_allowed():
    prior = {"ann": {"north": (0.1, 0.2), "south": 0.3}, "bo": {"north": (None, 0.4)}}
    north, south = market_parts({"north": ["bo", "ann"], "south": ["bo"]}, None, None, prior)[
        1
    ].arms
    assert north.prior[:] == pytest.approx([math.nan, 0.1], nan_ok=True)
    assert north.arm_prior == [0.4, 0.2]
    assert south.prior[:] == pytest.approx([math.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("prior", "message"),
    [
        ({"cy": ["north"]}, "'cy', who is not a player"),
        ({"ann": {"east": 1}}, "'east', which is not an arm"),
        ({"ann": ["north", "north"]}, "'north' twice"),
        ({"ann": ["north"], "bo": {"north": 1}}, "both wishes and predicted means"),
        ({"ann": "north"}, "must be a list of arms"),
        ({"ann": {"north": "1"}}, "not a number"),
        ([("ann", "north", 1)], "must be a dict"),
    ],
)
def test_a_bad_prior_is_named(prior, message):
    with pytest.raises((TypeError, ValueError), match=message):
        market_parts(RANKINGS, None, None, prior)


def test_a_short_budget_is_logged_and_is_no_python_warning(client, caplog):
    info = client.create_study("s", RANKINGS, max_matchings=2, seat_everyone=True).info()
    assert info.settings.seat_everyone
    assert "unlikely to certify" in info.budget_warning
    assert caplog.messages == [f"study s: {info.budget_warning}"]
    assert client.create_study("ample", RANKINGS).info().budget_warning is None


def test_a_plan_creates_no_study(client):
    history = [("ann", "south", 0.9)]
    plan = client.plan(RANKINGS, max_matchings=7, tolerance=0.25, prior=WISHES, history=history)
    (purchase,) = (each for each in plan.purchases if each.matchings == 7)
    assert 0 <= purchase.envy < purchase.share_right <= 1
    (cost,) = (each for each in plan.costs if each.tolerance == 0.25)
    assert cost.low <= cost.high
    assert "fit the history" in plan.assumptions
    assert client.list_studies() == []
    with pytest.raises(stablemate.InvalidArgumentError, match="scale of the rewards"):
        client.plan(RANKINGS, noise_sd="auto")


def test_stay_close_is_kept_and_can_be_planned(client):
    assert client.create_study("s", RANKINGS, stay_close=0).info().settings.stay_close == 0
    assert client.plan(RANKINGS, max_matchings=5, stay_close=0.5).purchases


def test_assess_and_plan_refuse_a_setting_that_they_do_not_take(client):
    with pytest.raises(TypeError, match="'max_matchings'"):
        client.assess(RANKINGS, [], max_matchings=5)
    with pytest.raises(TypeError, match="'algorithm'"):
        client.plan(RANKINGS, algorithm="naive")
