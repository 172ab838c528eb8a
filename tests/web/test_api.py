"""The calls over HTTP, their OpenAPI file, and the manual's curl lines."""

import json
import re
import shutil
import subprocess

import pytest
from openapi_schema_validator import OAS30Validator
from openapi_spec_validator import validate

from web_server import BINARY, PROGRAMME, ROOT, file_part

RANKINGS = {"north": ["ann", "bo"], "south": ["bo", "ann"]}
MARKET = {"arms": [{"name": arm, "ranking": players} for arm, players in RANKINGS.items()]}
LISTS = "arm,first,second\nnorth,ann,bo\nsouth,bo,ann\n"


def test_the_manuals_curl_lines_reach_its_answer(start_server, tmp_path):
    server = start_server(token="")
    page = (ROOT / "docs/http.md").read_text()
    lines = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL)[1:])
    script = lines.replace("127.0.0.1:8080", server.host)
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script],
        capture_output=True,
        text=True,
        cwd=tmp_path,
        env={"PATH": "/usr/bin:/bin"},
        check=True,
    )
    assert done.stdout.endswith(re.search(r"```text\n(.*?)```", page, re.DOTALL)[1])


def test_each_call_has_a_route_and_answers_as_the_openapi_file_says(server):
    api = server.call("openapi.json")
    validate(api)
    routes = {
        operation["operationId"]: (verb.upper(), path, operation)
        for path, verbs in api["paths"].items()
        for verb, operation in verbs.items()
    }
    protos = "".join(
        (ROOT / f"proto/stablemate/v1/{n}.proto").read_text() for n in ("service", "programme")
    )
    assert routes.keys() == set(re.findall(r"rpc (\w+)", protos)) - {"Exchange"}

    def call(name, body=None, query="", token=None):
        verb, path, operation = routes.pop(name)
        assert operation["description"]
        reply = server.request(verb, path.replace("{studyId}", "s") + query, body, token=token)
        assert reply.status == 200, reply.text
        schema = operation["responses"]["200"]["content"][reply.headers["Content-Type"]]["schema"]
        for message in reply.lines:
            OAS30Validator(schema | {"components": api["components"]}).validate(message)
        return reply.lines[0]

    history = {"pairs": [{"player": "ann", "arm": "north", "rewards": [0.5]}]}
    settings = {"algorithm": "ALGORITHM_BUDGETED", "maxMatchings": 2}
    call("CreateStudy", {"studyId": "s", "market": MARKET, "settings": settings})
    call("UploadStudy", {"studyId": "t", "market": MARKET})
    call("CreateFromFiles", {"studyId": "u", "files": [file_part("market", "m.csv", LISTS)]})
    assert len(call("ListStudies", query="?pageSize=2")["studies"]) == 2
    assert call("DescribeStudy")["description"]["players"] == ["ann", "bo"]
    call("RevokeLink", {"side": "SIDE_PLAYERS", "name": "ann"})
    secret = call("ListLinks")["links"][0]["secret"]
    (trial,) = call("GetOwnTrials", token=secret)["trials"]
    call("RateOwnTrial", {"trial": trial, "reward": 1}, token=secret)
    (matching,) = call("Ask")["batch"]["matchings"]
    told = call(
        "Tell", {"report": {"batchId": 1, "outcomes": [{"matching": matching, "rewards": [0]}]}}
    )
    assert told["progress"]["batches"] == "1"
    call("RateTrial", {"trial": call("ListTrials")["trials"][0] | {"reward": 1}})
    assert (
        "Took 0"
        in call("TellSheet", {"files": [file_part("", "s.csv", server.download("s", "SHEET"))]})[
            "summary"
        ]
    )
    call("Observe", {"history": history})
    call("AdvanceStudy", {"batchId": 2})
    assert call("WatchStudy")["progress"]["status"] == "STUDY_STATUS_BUDGET_EXHAUSTED"
    call("RaiseBudget", {"maxMatchings": 5})
    call("UpdateStudy", {"tolerance": 0.25})
    call("UpdateFromFiles", {"files": [file_part("market", "m.csv", LISTS + "west,bo,ann\n")]})
    call("RemovePlayer", {"player": "bo"})
    assert call("GetStudy")["study"]["armCount"] == 3
    matches = call("ReadResult", query="?includeEstimates=true")["matches"]
    assert [
        each["match"] for each in call("GetOverview", query="?arms.limit=2")["placements"]
    ] == matches
    call("Assess", {"market": MARKET, "history": history})
    call("Plan", {"market": MARKET})
    call("Download", query="?table=TABLE_REWARDS")
    for name in ("ExportRewards", "ListChanges", "ListProgress", "DeleteStudy"):
        call(name)
    assert routes == {}


def test_a_stream_may_come_as_lines(server):
    lines = [{"studyId": "s"}, *({"market": {"arms": [arm]}} for arm in MARKET["arms"])]
    body = "\n".join(map(json.dumps, lines))
    headers = {"Content-Type": "application/x-ndjson"}
    assert server.call("studies:upload", body, headers=headers)["study"]["armCount"] == 2
    broken = server.request("POST", "/v1/studies:upload", body + "\n{", headers=headers)
    assert "message 4" in broken.text


def test_a_watch_goes_on_until_the_study_does(server):
    server.create("s", RANKINGS)
    connection = server.connect()
    connection.request(
        "GET", "/v1/studies/s:watch", None, {"Authorization": f"Bearer {server.token}"}
    )
    stream = connection.getresponse()
    assert json.loads(stream.readline())["progress"]["batches"] == "0"
    server.request("DELETE", "/v1/studies/s")
    assert json.loads(stream.read())["error"]["status"] == "NOT_FOUND"


@pytest.mark.parametrize(
    ("verb", "path", "body", "status", "cause"),
    [
        ("POST", "studies", "{", 400, "the body is not valid JSON for CreateStudyRequest"),
        ("POST", "studies", "[" * 10_000, 400, "the body is not valid JSON for"),
        ("POST", "studies", b'{"studyId": "\xff"}', 400, "UTF-8"),
        ("POST", "studies", {"marget": {}}, 400, "marget"),
        ("POST", "studies", {"studyId": "s", "market": MARKET}, 409, "other settings"),
        ("POST", "studies/s:tell", {"studyId": "t"}, 400, 'the path names study "s"'),
        ("GET", "studies?pageSize=many", None, 400, 'the parameter "pageSize"'),
        ("GET", "studies/s/trials?rows.search=%ff", None, 400, "UTF-8"),
        ("GET", "studies/s/trials?rows.offset=-1", None, 400, "negative"),
        ("GET", "studies/s/trials?batchId=9", None, 404, "no batch 9"),
        ("GET", "studies/%ff%0a/result", None, 404, "there is no study"),
        ("GET", "studies/s:download", None, 400, "which table"),
        ("GET", "studies/s:ask", None, 405, "takes POST"),
        ("GET", "study", None, 404, "openapi.json"),
        ("POST", "studies:createFromFiles", {}, 400, "the market file is missing"),
        ("POST", "studies:createFromFiles", {"files": [{"role": "means"}]}, 400, '"means"'),
        # A name is never a path on the server.
        (
            "POST",
            "studies:createFromFiles",
            {"files": [{"role": "market", "name": "/etc/passwd"}]},
            400,
            "empty",
        ),
        ("POST", "studies/s:tellSheet", {"files": [file_part("", "-", LISTS)]}, 400, "column"),
    ],
)
def test_a_bad_request_is_told_its_cause(server, verb, path, body, status, cause):
    server.create("s", RANKINGS)
    reply = server.request(verb, f"/v1/{path}", body)
    assert reply.status == status, reply.text
    assert cause in reply.cause[1]


@pytest.mark.parametrize("flags", [(), ("--in-memory",)])
def test_progress_is_kept_and_thinned(start_server, tmp_path, flags):
    server = start_server(*flags)
    server.create("s", RANKINGS, maxBatchMatchings=1, maxMatchings=301)
    means = tmp_path / "means.csv"
    means.write_text("player,north,south\nann,3,3\nbo,3,3\n")
    server.cli("oracle", "--study", "s", "--means", means)
    if not flags:
        server.kill()
        server.start()
    points = server.call("studies/s/progress")["points"]
    kept = [*range(64), *range(64, 128, 2), *range(128, 256, 4), *range(256, 301, 8), 301]
    assert [int(point["progress"]["batches"]) for point in points] == kept
    assert points[-1]["progress"] == server.call("studies/s")["study"]["progress"]


def test_the_overview_follows_a_correction_that_changes_no_count(server):
    server.create("s", {"north": ["ann"], "south": ["ann"]})
    first = server.trials("s")
    for trial in first:
        server.call("studies/s/trials:rate", {"trial": trial | {"reward": 3}})

    def best_arm():
        while (overview := server.call("studies/s/overview"))["updating"]:
            pass
        return overview["placements"][0]["match"]["arm"]

    for trial in first:
        for each in first:
            body = {"trial": each | {"reward": 5 if each is trial else 1}, "correct": True}
            server.call("studies/s/trials:rate", body)
        assert best_arm() == trial["arm"]


def test_removing_a_player_is_an_update_without_them(server):
    market = (PROGRAMME / "projects.csv").read_text()
    files = ["--market", PROGRAMME / "projects.csv", "--prior", PROGRAMME / "wishes.csv"]
    for study in ("s", "t"):
        server.cli("study", "create", study, *files, "--algorithm=budgeted")
    for name in ("gus", "ada", "gus"):
        market = market.replace(f",{name}", "")
        server.cli("study", "update", "t", "--market", "-", text=market)
        server.call("studies/s:removePlayer", {"player": name})
        assert server.trials("s") == server.trials("t")
    assert server.call("studies/s")["study"]["updateCount"] == 2
    assert "gus" not in server.links("s")
    assert server.request("POST", "/v1/studies/s:removePlayer", {"player": "Gus"}).status == 404


@pytest.mark.parametrize(("folder", "study"), [("store-v3", "linked"), ("store-v4", "changed")])
def test_a_pinned_store_keeps_its_links_ratings_and_progress(start_server, tmp_path, folder, study):
    pinned = ROOT / "tests/data" / folder
    expected = json.loads((pinned / "expected.json").read_text())[study]
    server = start_server()
    server.kill()
    shutil.rmtree(server.folder / "data")
    copy = shutil.copy(pinned / "studies.sqlite", tmp_path)
    subprocess.run([BINARY, "restore", copy, "--data-dir", server.folder / "data"], check=True)
    server.start()
    assert server.links(study) == expected["links"]
    assert server.request("GET", "/v1/own/trials", token=expected["revoked"]).status == 401
    assert server.call("own/trials", token=expected["links"]["bo"])["name"] == "bo"
    halves = [t for t in server.trials(study, "unansweredOnly=true") if "armReward" in t]
    assert [[t["player"], t["arm"], t["armReward"]] for t in halves] == expected["half_ratings"]
    points = server.call(f"studies/{study}/progress")["points"]
    assert [[p["time"], p["progress"]["rewards"]] for p in points] == expected["progress"]


def test_a_lost_certificate_is_never_shown(server):
    players = [f"p{i}" for i in range(100_000)]
    north = {"name": "north", "rankingIndices": list(range(len(players))), "capacity": len(players)}
    server.call("studies", {"studyId": "s", "market": {"players": players, "arms": [north]}})
    while (overview := server.call("studies/s/overview"))["updating"]:
        pass
    assert overview["asOf"]["status"] == "STUDY_STATUS_CERTIFIED"
    # With so many pairs, the next result takes longer than the call waits.
    arms = [north, *(north | {"name": f"a{i}"} for i in range(8))]
    server.call("studies/s:update", {"market": {"players": players, "arms": arms}})
    overview = server.call("studies/s/overview")
    assert overview.get("asOf", {}).get("status") != "STUDY_STATUS_CERTIFIED"
