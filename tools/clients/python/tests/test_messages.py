"""Errors, warnings and changes carry their data, and are worded with Python's keywords."""

import inspect
import json
import logging
import pickle

import pytest
from google.protobuf import json_format

import stablemate
from stablemate import _engine
from stablemate._keywords import KEYWORDS
from stablemate.benchmark._environment import ProblemOptions
from stablemate.jobs import StudyOptions
from stablemate.v1.study_pb2 import UserMessage
from support import RANKINGS


def giving(name, value="", file=""):
    option = {"name": name, "value": value, "file": file}
    return {"pattern": "give {option}", "values": {"option": {"text": name, "option": option}}}


def worded(**fields):
    return stablemate.Message.from_proto(json_format.ParseDict(fields, UserMessage()))


@pytest.mark.parametrize(
    ("option", "shown"),
    [
        (["two_sided"], "two_sided"),
        (["market"], "rankings"),
        (["better", "lower", "market"], 'better="rankings:lower"'),
        (["unacceptable", "0"], 'unacceptable="0"'),
        (["sheet", 'the "new" one'], r'sheet="the \"new\" one"'),
        (["max_batch_matchings", "9"], "max_batch_matchings=9"),
        (["noise_sd", "auto"], 'noise_sd="auto"'),
        (["reward_range", "1,5"], "reward_range=(1, 5)"),
    ],
)
def test_an_option_is_shown_as_a_keyword(option, shown):
    assert str(worded(text=giving(*option))) == f"give {shown}"


def test_a_message_has_its_place_its_values_and_only_the_remedies_that_python_offers():
    values = {"arm": {"text": '"--{n}"', "name": "--{n}"}, "n": {"text": "2", "number": 2}}
    message = worded(
        code="unknown_arm",
        text={"pattern": "{n} rows have {arm}", "values": values},
        file="log.csv",
        line=7,
        remedies=[giving("keep_first"), giving("skip_unknown")],
    )
    assert str(message) == 'log.csv:7: 2 rows have "--{n}"; give skip_unknown'
    assert (message.code, message.values) == ("unknown_arm", {"arm": "--{n}", "n": 2})


def test_every_keyword_that_a_remedy_may_name_exists():
    calls = [stablemate.learn, stablemate.solve, stablemate.local]
    calls += [stablemate.Study.tell, stablemate.Study.update, stablemate.Study.observe]
    known = {name for call in calls for name in inspect.signature(call).parameters}
    assert set(KEYWORDS.values()) <= known.union(
        StudyOptions.__annotations__, ProblemOptions.__annotations__
    )


def test_the_engines_error_names_its_file_and_line_and_can_be_pickled(tmp_path):
    means = tmp_path / "means.csv"
    means.write_text("player,arm,mean\nann,north,0.5\nbo,north,0.4\nann,south,much\n")
    with pytest.raises(stablemate.InputError) as caught:
        stablemate.solve(means, RANKINGS)
    details = pickle.loads(pickle.dumps(caught.value)).details
    assert (details.file, details.line, str(details)) == (str(means), 4, str(caught.value))
    assert "much" in details.values.values()


def test_the_engines_warning_has_details():
    with pytest.warns(stablemate.StablemateWarning) as seen:
        stablemate.solve([[0.3, None], [0.7, 0.2]], [[0, 1], [1, 0]])
    warning = pickle.loads(pickle.dumps(seen[0].message))
    assert str(warning.details) == str(warning)
    assert warning.details.code == "pairs_dropped"


def test_a_line_that_is_not_data_is_passed_on_as_text(caplog):
    note = json.dumps({"severity": "note", "message": {"text": {"pattern": "read"}, "newer": 1}})
    lines = ["Segmentation fault", "7", '{"message": "a log"}']
    with caplog.at_level(logging.INFO), pytest.raises(stablemate.StablemateError) as caught:
        _engine.report("\n".join([note, *lines]), -11)
    assert (str(caught.value), caught.value.details) == ("\n".join(lines), None)
    with caplog.at_level(logging.INFO):
        _engine.report("from a library\n", 0)
    assert caplog.messages == ["read", "from a library"]


OLDER_LINES = "stablemate: read a.csv\nstablemate: warning: a pair is dropped\n"


def test_an_older_programs_warning_is_a_warning_and_its_note_is_logged(caplog):
    with caplog.at_level(logging.INFO), pytest.warns(stablemate.StablemateWarning) as seen:
        _engine.report(OLDER_LINES, 0)
    assert [str(each.message) for each in seen] == ["a pair is dropped"]
    assert caplog.record_tuples == [("stablemate", logging.INFO, "read a.csv")]


def test_an_older_programs_error_is_its_last_line_that_is_not_a_warning(caplog):
    with caplog.at_level(logging.INFO), pytest.raises(stablemate.InputError) as caught:
        _engine.report(f"{OLDER_LINES}stablemate: a bad mean\nstablemate: warning: late\n", 2)
    assert str(caught.value) == "a bad mean"
    assert caplog.messages == ["read a.csv", "a pair is dropped", "late"]


@pytest.mark.parametrize(
    ("more", "status", "text"),
    [
        ("Check failed\n  in main\n", -6, "read a.csv\nCheck failed\n  in main"),
        ("Check failed\n  in main\n", 1, "read a.csv\nCheck failed\n  in main"),
        ("", -9, "the engine ended with status -9"),
    ],
)
def test_an_older_programs_crash_is_passed_on_whole(more, status, text):
    with pytest.raises(stablemate.StablemateError) as caught:
        _engine.report(OLDER_LINES + more, status)
    assert str(caught.value) == text


def test_a_servers_error_has_details_and_can_be_pickled(client):
    with pytest.raises(stablemate.NotFoundError) as caught:
        client.study("absent")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.details, str(error.details)) == (caught.value.details, error.message)
    assert "absent" in error.details.values.values()


def test_a_change_and_its_warning_have_their_messages(study):
    change = study.update({**RANKINGS, "west": ["cy"]})
    assert [str(message) for message in change.messages] == change.lines != []
    assert study.changes()[0].messages == change.messages
    with pytest.warns(stablemate.StablemateWarning) as seen:
        change = study.remove_history("absent")
    assert [warning.message.details for warning in seen] == change.warning_messages
