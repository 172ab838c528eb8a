"""A message is data, and each front end words it with its own flag, keyword or control."""

import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from web_server import BINARY, file_part

PYTHON_CLIENT = Path(__file__).parents[2] / "tools/clients/python/src"
MARKET = "arm,choice 1,choice 2\nnorth,ann,bo\nsouth,bo,ann\n"
RATINGS = "player,arm,reward\nann,north,1\nzoe,south,1\n"


def test_one_refusal_is_worded_for_the_command_line_python_and_the_page(
    open_page, tmp_path, monkeypatch
):
    (tmp_path / "market.csv").write_text(MARKET)
    (tmp_path / "ratings.csv").write_text(RATINGS)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(PYTHON_CLIENT)
    cause = 'ratings.csv:3: the study has no player "zoe"'

    command = [BINARY, "assess", "--market=market.csv", "--history=ratings.csv"]
    errors = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    assert errors.splitlines()[-1] == f"stablemate: {cause}; --skip-unknown leaves such rows out"

    import stablemate

    with pytest.raises(stablemate.InputError) as refusal:
        stablemate.assess(Path("ratings.csv"), Path("market.csv"))
    assert str(refusal.value).endswith(f"{cause}; skip_unknown leaves such rows out")

    page = open_page("/")
    page.get_by_role("link", name="Start a study").click()
    page.get_by_label("Market", exact=True).set_input_files("market.csv")
    page.get_by_label("Past ratings", exact=True).set_input_files("ratings.csv")
    label = "Leave out the past ratings of names that are not in the market"
    expect(page.get_by_role("alert")).to_contain_text(f"{cause}; “{label}” leaves such rows out.")
    page.get_by_label(label).check()
    expect(page.get_by_text("skipped 1 row of unknown players")).to_be_visible()


def test_the_json_api_gives_an_error_as_data(server):
    files = [file_part("market", "m.csv", MARKET), file_part("history", "r.csv", RATINGS)]
    reply = server.request("POST", "/v1/studies:createFromFiles", {"studyId": "s", "files": files})
    (message,) = reply.json["error"]["details"]
    assert message["@type"] == "type.googleapis.com/stablemate.v1.UserMessage"
    assert (message["code"], message["file"], message["line"]) == ("unknown_name", "r.csv", "3")
    assert message["text"]["values"]["name"] == {"text": '"zoe"', "name": "zoe"}
    (remedy,) = message["remedies"]
    assert remedy["values"]["option"]["option"]["name"] == "skip_unknown"


def test_the_page_leaves_out_a_remedy_for_which_it_has_no_control(server, open_page, tmp_path):
    server.create("s", {"north": ["ann", "bo"], "south": ["bo", "ann"]})
    header, first, *_ = server.download("s", "SHEET").splitlines()
    server.cli("study", "tell", "s", "-", text=f"{header}\n{first}4\n")
    (tmp_path / "sheet.csv").write_text(f"{header}\n{first}5\n")

    page = open_page("/#/study/s/round")
    page.get_by_label("Filled-in sheet", exact=True).set_input_files(tmp_path / "sheet.csv")
    expect(page.get_by_text("sheet.csv")).to_be_visible()
    page.get_by_role("button", name="Upload the sheet").click()
    alert = page.get_by_role("alert")
    expect(alert).to_contain_text("“Replace earlier answers that differ” replaces the earlier")
    # The command line would go on to offer --keep-first.
    expect(alert).not_to_contain_text("skips this row")
