"""Costs, and noise whose scale is unknown or stated wrongly."""

import random

import pytest

import stablemate
from support import MATCHING, RANKINGS


def latencies():
    generator = random.Random(1)
    return lambda player, arm: generator.gauss(100 if MATCHING[player] == arm else 130, 20)


def test_costs_of_unknown_spread(client):
    study = client.create_study("demo", RANKINGS, noise_sd="auto", minimize=True)
    result = study.run(latencies())
    assert (result.certified, result.matching) == (True, MATCHING)
    for reason in result.reasons:
        better = reason.better_estimate
        assert 0 < better.mean < reason.worse_estimate.mean
        assert better.low < 100 < better.high


@pytest.mark.parametrize("noise_sd", ["auto", 30])
def test_a_wrong_scale_is_loud_and_the_study_goes_on_with_another(client, noise_sd):
    measure = latencies()
    study = client.create_study("demo", RANKINGS, noise_sd=1e-3, minimize=True)
    with pytest.warns(stablemate.StablemateWarning) as seen:
        stopped = study.run(measure)
    (warning,) = seen
    conflict = stopped.progress.noise_conflict
    assert (stopped.status, warning.filename) == ("budget_exhausted", __file__)
    assert conflict.observed_sd > 1 < conflict.samples
    assert conflict.message in str(warning.message)
    assert repr(conflict.message) in str(stopped)
    kept = dict(study.export())

    client.create_study("demo", RANKINGS, noise_sd=noise_sd, minimize=True)
    # Too large for the old scale, so only the server may refuse it, as a trial never asked.
    with pytest.raises(stablemate.InvalidArgumentError):
        study.tell({study.ask()[0][0]._replace(number=10**6): 1e7})
    result = study.run(measure)
    assert (result.certified, result.matching) == (True, MATCHING)
    assert kept.items() < dict(study.export()).items()


@pytest.mark.parametrize(
    ("settings", "field"), [({"minimize": True}, "minimize"), ({"noise_sd": "auto"}, "noise")]
)
def test_a_server_that_ignores_a_setting_is_an_error(client, monkeypatch, settings, field):
    to_proto = stablemate.Settings.to_proto

    def as_an_old_server_reads_it(self):
        message = to_proto(self)
        message.ClearField(field)
        return message

    monkeypatch.setattr(stablemate.Settings, "to_proto", as_an_old_server_reads_it)
    with pytest.raises(stablemate.ServerError, match="too old"):
        client.create_study("demo", RANKINGS, **settings)
