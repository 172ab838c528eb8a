"""What a participant's link can and cannot do."""

import itertools

import pytest

from web_server import file_part

RANKINGS = {"north": ["cy", "ann", "bo"], "south": ["bo", "cy", "ann"], "west": ["ann", "bo", "cy"]}
ROUNDS = {"algorithm": "ALGORITHM_BUDGETED", "maxMatchings": 9}


def own(server, secret):
    return server.call("own/trials", token=secret)


def rate(server, secret, trial, **answer):
    return server.request("POST", "/v1/own/trials:rate", {"trial": trial, **answer}, token=secret)


def test_a_link_neither_reads_nor_tells_anothers_trials(server):
    server.create("s", RANKINGS, **ROUNDS)
    links = server.links("s")
    assert links.keys() == {"ann", "bo", "cy"}
    for me, other in itertools.permutations(links, 2):
        seen = server.request("GET", "/v1/own/trials", token=links[me])
        assert f'"{other}"' not in seen.text
        (mine,), (theirs,) = seen.json["trials"], own(server, links[other])["trials"]
        assert mine["partner"] == server.trials("s", f"rows.search={me}")[0]["arm"]
        assert rate(server, links[me], theirs, reward=1).status == 404
        assert rate(server, links[me], theirs, missing=True).status == 404
        assert rate(server, links[me], theirs | {"player": other}, reward=1).status == 400
        assert server.request("GET", f"/v1/own/trials?name={other}", token=links[me]).status == 400
    assert not any(trial["answered"] for trial in server.trials("s"))


def test_a_link_that_was_altered_or_is_of_another_study_is_refused_alike(server):
    for study in ("s", "t", "unlinked"):
        server.create(study, RANKINGS)
    secret, code = server.links("s")["ann"], server.links("t")["ann"][2:]
    altered = [secret[:i] + ("0" if secret[i] != "0" else "1") + secret[i + 1 :] for i in range(34)]
    others = [secret[:-1], secret + "0", f"s~{code}", f"unlinked~{code}", f"none~{code}", code, "s"]
    replies = {
        server.request("GET", "/v1/own/trials", token=each).cause for each in altered + others
    }
    assert [status for status, _ in replies] == [401]

    assert server.request("DELETE", "/v1/studies/s").status == 200
    server.create("s", RANKINGS)
    assert server.links("s")["ann"] != secret
    assert server.request("GET", "/v1/own/trials", token=secret).status == 401


def test_a_rating_counts_once_and_only_the_coordinator_changes_it(server):
    server.create("s", RANKINGS, **ROUNDS)
    secret = server.links("s")["ann"]
    (trial,) = own(server, secret)["trials"]
    for answer in ({"reward": 6}, {"reward": "NaN"}, {}, {"reward": 3, "missing": True}):
        assert rate(server, secret, trial, **answer).status == 400
    assert [rate(server, secret, trial, reward=r).status for r in (4, 4, 5)] == [200, 200, 409]
    assert rate(server, secret, trial, missing=True).status == 409
    assert own(server, secret)["trials"] == []
    assert server.call("studies/s")["study"]["progress"]["pendingRewards"] == "2"


def test_a_late_rating_is_taken_for_one_more_round(server):
    server.create("s", RANKINGS, **ROUNDS)
    links = server.links("s")
    trials = {name: own(server, secret)["trials"][0] for name, secret in links.items()}
    server.call("studies/s:advance", {"batchId": 1})
    assert rate(server, links["ann"], trials["ann"], reward=2).status == 200
    assert server.call("studies/s")["study"]["progress"]["historyRewards"] == "1"
    server.call("studies/s:advance", {"batchId": 2})
    assert "round has closed" in rate(server, links["bo"], trials["bo"], reward=2).text


@pytest.mark.parametrize("flags", [(), ("--in-memory",)])
def test_the_two_sides_rate_apart_and_see_nothing_of_each_other(start_server, flags):
    server = start_server(*flags)
    server.create("s", RANKINGS, twoSided=True, **ROUNDS)
    links = server.links("s")
    assert len(links) == 6
    (hers,) = own(server, links["ann"])["trials"]
    arm = hers["partner"]
    before = own(server, links[arm])
    assert rate(server, links["ann"], hers, reward=1.25).status == 200
    if not flags:
        server.kill()
        server.start()
    assert own(server, links[arm]) == before
    assert own(server, links["ann"])["trials"] == []
    assert rate(server, links["ann"], hers, reward=2).status == 409
    assert rate(server, links["ann"], hers, missing=True).status == 409
    waiting = server.call("studies/s/trials")
    assert ("ann" in waiting["waitingPlayers"], arm in waiting["waitingArms"]) == (False, True)

    (its,) = before["trials"]
    assert rate(server, links[arm], its, reward=4.75).status == 200
    for secret, trial in ((links[arm], its), (links["ann"], hers)):
        refusal = rate(server, secret, trial, reward=3)
        assert refusal.cause == (409, "this trial has another answer already")
    (whole,) = server.trials("s", "rows.search=ann")
    assert (whole["answered"], whole["reward"], whole["armReward"]) == (True, 1.25, 4.75)


def test_an_arms_trials_are_not_in_the_order_of_its_ranking(server):
    names = ["dev", "ann", "cy", "bo"]
    arms = [{"name": name, "ranking": names, "capacity": 4} for name in ("north", "south")]
    server.call(
        "studies", {"studyId": "s", "market": {"arms": arms}, "settings": {"twoSided": True}}
    )
    links = server.links("s")
    seen = [[t["partner"] for t in own(server, links[arm])["trials"]] for arm in ("north", "south")]
    assert max(map(len, seen)) > 1
    assert seen == [sorted(each) for each in seen]


def test_a_revoked_link_stays_so_and_the_others_go_on(server):
    server.create("s", RANKINGS)
    before = server.links("s")
    new = server.call("studies/s/links:revoke", {"side": "SIDE_PLAYERS", "name": "bo"})["link"]
    server.kill()
    server.start()
    assert server.links("s") == before | {"bo": new["secret"]}
    assert own(server, new["secret"])["name"] == "bo"
    assert server.request("GET", "/v1/own/trials", token=before["bo"]).status == 401
    for body in ({"side": "SIDE_ARMS", "name": "north"}, {"side": "SIDE_PLAYERS", "name": "di"}):
        assert server.request("POST", "/v1/studies/s/links:revoke", body).status == 404


def test_a_lone_rating_is_neither_written_over_nor_hidden(server):
    server.create("s", RANKINGS, twoSided=True, **ROUNDS)
    links = server.links("s")
    for name in ("ann", "bo"):
        rate(server, links[name], own(server, links[name])["trials"][0], reward=5)
    heading, *rows = server.download("s", "SHEET").splitlines()
    hers = next(row for row in rows if ",ann," in row).removesuffix(",")

    def upload(rewards, **options):
        body = {"files": [file_part("", "s.csv", f"{heading}\n{hers}{rewards}")], **options}
        return server.request("POST", "/v1/studies/s:tellSheet", body)

    assert "the player has given 5" in upload("1,2").cause[1]
    assert upload("1,2", correct=True).status == 200
    assert "1 already there" in upload("1,2").json["summary"]

    arm = links[server.trials("s", "rows.search=bo")[0]["arm"]]
    assert rate(server, arm, own(server, arm)["trials"][0], missing=True).status == 200
    (his,) = server.trials("s", "rows.search=bo")
    assert (his["missing"], his["reward"]) == (True, 5)
