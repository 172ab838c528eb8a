"""The page in Chromium, as a coordinator and the participants use it."""

import csv
import io
import json
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from web_server import PHONE, PROGRAMME

TABS = ["", "round", "schedule", "estimates", "progress", "links", "manage"]


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def open_tab(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0].keys())
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def downloaded(page, name):
    with page.expect_download() as download:
        button(page, name).click()
    return download.value.path()


def drop(page, title, path):
    files = page.evaluate_handle(
        """([name, bytes]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([new Uint8Array(bytes)], name));
            return transfer;
        }""",
        [path.name, list(path.read_bytes())],
    )
    slot = page.locator(".slot", has=page.get_by_text(title, exact=True))
    slot.dispatch_event("drop", {"dataTransfer": files})


def fits(page):
    return page.evaluate("() => document.documentElement.scrollWidth <= innerWidth")


def rating(player, arm, batch):
    return 1 + (sum((player + arm).encode()) + int(batch) // 3) % 5


def test_a_programme_on_the_page_ends_as_on_the_command_line(server, open_page, tmp_path):
    workbook, wishes = tmp_path / "projects.xlsx", PROGRAMME / "wishes.csv"
    book = openpyxl.Workbook()
    for row in csv.reader((PROGRAMME / "projects.csv").open()):
        book.active.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save(workbook)
    later = tmp_path / "later.csv"
    later.write_text((PROGRAMME / "projects.csv").read_text().replace(",gus", ""))

    page = open_page("/")
    open_tab(page, "Start a study")
    drop(page, "Market", workbook)
    page.get_by_label("Wishes", exact=True).set_input_files(wishes)
    page.get_by_label("Number of rounds").fill("4")
    page.get_by_label("Name of the study").fill("page")
    expect(page.get_by_text("has 9 players, 3 arms, 9 seats")).to_be_visible()
    expect(page.locator(".reading").first).to_contain_text("projects.xlsx")
    expect(page.get_by_role("region", name="What a budget buys")).to_contain_text("%")
    assert server.call("studies")["studies"] == []
    button(page, "Create the study").click()
    settings = ["--reward-range=1,5", "--algorithm=budgeted", "--max-matchings=4"]
    server.cli("study", "create", "cli", "--market", workbook, "--prior", wishes, *settings)

    open_tab(page, "Links")
    expect(page.get_by_role("row")).to_have_count(10)
    links = {
        row.get_by_role("rowheader").inner_text(): row.get_by_role("textbox").input_value()
        for row in page.locator("tbody tr").all()
    }
    open_tab(page, "Round")
    phone = open_page("/rate", PHONE)
    expect(phone.get_by_role("alert")).to_contain_text("This link is incomplete")

    def ask():
        sheet = rows_of(server.cli("study", "ask", "cli"))
        return [row | {"reward": rating(row["player"], row["arm"], row["batch"])} for row in sheet]

    def tell(rows, *flags):
        server.cli("study", "tell", "cli", "-", *flags, text=as_csv(rows))

    def rate_by_phone(rows):
        for row in rows:
            phone.goto("about:blank")
            phone.goto(links[row["player"]])
            expect(phone.get_by_role("heading", name=f"How was {row['arm']}?")).to_be_visible()
            assert fits(phone)
            phone.get_by_role("radio", name=str(row["reward"])).check()
            button(phone, "Send").click()
            expect(phone.get_by_text(f"You gave {row['arm']} a {row['reward']}.")).to_be_visible()
        tell(rows)

    # Round 1: everyone answers, and one of them slips.
    first = ask()
    meant = first[0]
    rate_by_phone([meant | {"reward": meant["reward"] % 5 + 1}, *first[1:-1]])
    expect(page.locator(".waiting")).to_have_text(f"Not answered: {first[-1]['player']}")
    rate_by_phone(first[-1:])
    expect(page.get_by_role("heading", name="Round 2")).to_be_visible()

    button(page, "Earlier").click()
    expect(page.get_by_role("heading", name="Round 1 (closed)")).to_be_visible()
    page.get_by_label(f"{meant['player']}'s rating of").fill(str(meant["reward"]))
    page.keyboard.press("Enter")
    expect(page.get_by_text(f"is now {meant['reward']}")).to_be_visible()
    tell([meant], "--correct")
    button(page, "Later").click()

    # Round 2 is closed without its last answer.
    rate_by_phone(ask()[:-1])
    button(page, "Close the round").first.click()
    page.get_by_role("dialog").get_by_role("button", name="Close the round").click()
    expect(page.get_by_text("closed with 1 trial unanswered")).to_be_visible()
    server.cli("study", "advance", "cli")

    open_tab(page, "Manage")
    drop(page, "Market", later)
    expect(page.get_by_text("later.csv")).to_be_visible()
    button(page, "Preview the changes").click()
    expect(page.get_by_text('Player "gus" left')).to_be_visible()
    assert server.call("studies/page")["study"]["updateCount"] == 0
    button(page, "Make these changes").click()
    expect(page.get_by_text("8 players, 3 arms").first).to_be_visible()
    expect(page.get_by_text("The market has changed")).to_be_visible()
    server.cli("study", "update", "cli", "--market", later)
    phone.goto(links["gus"])
    expect(phone.get_by_text("There is nothing more to rate")).to_be_visible()

    # The next round goes by spreadsheet, and the last by phone.
    open_tab(page, "Round")
    book = openpyxl.load_workbook(
        io.BytesIO(downloaded(page, "The open round's unanswered trials as Excel").read_bytes())
    )
    for cells in book.active.iter_rows(min_row=2):
        cells[7].value = rating(cells[3].value, cells[4].value, cells[1].value)
    book.save(tmp_path / "filled.xlsx")
    drop(page, "Filled-in sheet", tmp_path / "filled.xlsx")
    expect(page.get_by_text("filled.xlsx")).to_be_visible()
    button(page, "Upload the sheet").click()
    expect(page.get_by_text("Took 8 answers")).to_be_visible()
    tell(ask())
    rate_by_phone(ask())

    open_tab(page, "Matching")
    expect(page.get_by_text("the best guess that the budget could buy")).to_be_visible()
    expected = json.loads(server.cli("study", "show", "cli", "--json", "--out", tmp_path / "a.csv"))
    shown = {
        row.get_by_role("rowheader").inner_text(): row.get_by_role("cell").first.inner_text()
        for row in page.locator("tbody tr").all()
    }
    assert shown == expected["matching"]
    assert len(shown) == 8
    matching = downloaded(page, "Download the matching as CSV").read_text()
    assert matching == (tmp_path / "a.csv").read_text()
    assert downloaded(page, "All ratings as CSV").read_text() == server.cli(
        "study", "export", "cli"
    )

    open_tab(page, "Progress")
    page.get_by_text("The newest numbers").click()
    expect(page.locator("tbody tr")).to_have_count(6)
    expect(page.locator("canvas").last).to_be_visible()
    assert not any(link.partition("~")[2] in server.log.read_text() for link in links.values())


def test_the_example_runs_by_keyboard_alone(server, open_page):
    page = open_page("/#/new")

    def tab_to(control):
        expect(control).to_be_visible()
        for _ in range(60):
            if control.evaluate("each => each === document.activeElement"):
                return
            page.keyboard.press("Tab")
        pytest.fail("the keyboard does not reach it")

    tab_to(button(page, "Use the example"))
    page.keyboard.press("Enter")
    expect(page.get_by_text("has 9 players, 3 arms")).to_be_visible()
    tab_to(button(page, "Create the study"))
    page.keyboard.press("Enter")
    tab_to(page.get_by_label("ada's rating of"))
    page.keyboard.type("4")

    # What is being typed outlasts another's rating.
    other = server.trials("example", "rows.search=ivo")[0]
    server.call("studies/example/trials:rate", {"trial": other | {"reward": 2}})
    expect(page.get_by_label("ivo's rating of")).to_have_value("2")
    page.keyboard.type(".5\n")
    expect(page.get_by_text("Saved for ada")).to_be_visible()
    assert server.trials("example", "rows.search=ada")[0]["reward"] == 4.5


def test_a_name_stays_text_on_every_page(server, open_page, tmp_path):
    player, arm = "<img src=x onerror=alert(1)>", "=1+<script>alert(2)</script>"
    market = tmp_path / "<img src=y onerror=alert(3)>.csv"
    market.write_text(f"arm,first,second\n{arm},{player},bo\nsouth,bo,{player}\n")

    def check(page, text=player):
        expect(page.locator("body")).to_contain_text(text)
        assert page.locator("main img, main script, dialog img").count() == 0
        assert fits(page)

    page = open_page("/#/new", PHONE)
    drop(page, "Market", market)
    check(page, market.name)
    check(page)
    page.get_by_text("More settings").click()
    page.get_by_label("The arms rate the players too").check()
    page.get_by_label("Name of the study").fill("odd")
    button(page, "Create the study").click()
    page.get_by_label(f"{player}'s rating of").fill("3")
    page.keyboard.press("Enter")
    check(page, f"Saved for {player}")
    trial = server.trials("odd", "rows.search=img")[0]
    for reward in (1, 2):
        body = {"trial": trial | {"armReward": reward}, "correct": True}
        server.call("studies/odd/trials:rate", body)
    server.call("studies/odd:advance", {"batchId": 1})

    for tab in TABS:
        page.goto(f"{server.url}/#/study/odd/{tab}")
        page.reload()
        check(page, "Ratings received" if tab == "progress" else player)
    open_tab(page, "Links")
    button(page, f"Revoke the link of {player}").click()
    check(page, f"Revoke the link of {player}?")
    page.keyboard.press("Escape")
    page.goto(f"{server.url}/#/study/{player}")
    check(page, "There is no study")

    links = server.links("odd")
    check(open_page(f"/rate#{links[player]}", PHONE))
    partner = server.trials("odd", "rows.search=img")[0]["arm"]
    check(open_page(f"/rate#{links[partner]}", PHONE))
    for table in ("LINKS", "MATCHING", "SHEET"):
        assert "1+<script>" in server.download("odd", table)
        assert not re.search(r'(^|,)"?=', server.download("odd", table), re.MULTILINE)


def test_a_revoked_link_stops_working_on_an_open_phone(server, open_page):
    server.create("s", {"north": ["ann"], "south": ["ann"]})
    phone = open_page(f"/rate#{server.links('s')['ann']}", PHONE)
    phone.get_by_role("radio", name="3").first.check()
    page = open_page("/#/study/s/links")
    button(page, "Revoke the link of ann").click()
    page.get_by_role("dialog").get_by_role("button", name="Revoke").click()
    expect(page.get_by_text("is revoked")).to_be_visible()
    button(phone, "Send").first.click()
    expect(phone.get_by_role("alert").first).to_contain_text("has been revoked")
    phone.goto(page.get_by_role("textbox").input_value())
    expect(phone.get_by_role("heading", name="How was north?")).to_be_visible()
    assert not any(trial["answered"] for trial in server.trials("s"))


def test_a_certificate_is_told_from_a_guess(server, open_page, tmp_path):
    server.create("s", {"north": ["ann", "bo"], "south": ["bo", "ann"]})
    page = open_page("/#/study/s")
    expect(page.get_by_role("heading", name="Only a best guess")).to_be_visible()
    expect(page.get_by_role("columnheader", name="Confidence")).to_be_visible()
    means = tmp_path / "means.csv"
    means.write_text("player,north,south\nann,1.5,4.5\nbo,4.5,1.5\n")
    server.cli("oracle", "--study", "s", "--means", means)
    expect(page.get_by_role("heading", name="The certified matching")).to_be_visible()
    expect(page.get_by_text("with probability at least 0.9")).to_be_visible()
    expect(page.get_by_role("row", name="ann")).to_contain_text("Prefers it to north")
    expect(page.get_by_role("columnheader", name="Confidence")).to_have_count(0)
    open_tab(page, "Estimates")
    cells = page.get_by_role("row", name="ann").get_by_role("cell")
    expect(cells).to_have_text([re.compile(r"^[12]"), re.compile(r"^★ [345]")])


def test_a_study_of_100000_players_comes_a_page_at_a_time(server, open_page, tmp_path):
    market = tmp_path / "market.csv"
    rows = (f"p{i},a{(i + k) % 1000},{i}" for i in range(100_000) for k in range(2))
    market.write_text("\n".join(["player,arm,rank", *rows]))
    page = open_page("/#/new")
    page.get_by_label("Market", exact=True).set_input_files(market)
    expect(page.get_by_text("has 100,000 players, 1,000 arms")).to_be_visible()
    page.get_by_label("Go on until the answer is certified").check()
    page.get_by_label("Name of the study").fill("large")
    button(page, "Create the study").click()
    expect(page.locator("tbody tr")).to_have_count(50)
    for tab, noun, size in [
        ("Matching", "players", 50),
        ("Estimates", "players", 20),
        ("Links", "links", 50),
    ]:
        open_tab(page, tab)
        expect(page.get_by_text(f"1 to {size} of 100,000 {noun}")).to_be_visible()
        button(page, f"Next {noun}").click()
        expect(page.get_by_role("rowheader").first).to_have_text(f"p{size}")
        expect(page.locator("tbody tr")).to_have_count(size)
        page.get_by_label("Find a name").fill("P99999")
        expect(page.get_by_role("rowheader")).to_have_text(["p99999"])


def test_mistakes_are_named_and_lose_nothing(server, open_page, tmp_path):
    page = open_page("/#/new")
    button(page, "Use the example").click()
    broken = tmp_path / "seats.csv"
    broken.write_text("arm,capacity\ngarden,lots\n")
    page.get_by_label("Number of rounds").fill("7")
    expect(page.get_by_text("has 9 players")).to_be_visible()
    page.get_by_label("Seats", exact=True).set_input_files(broken)
    expect(page.get_by_role("alert")).to_contain_text("seats.csv:2")
    button(page, "Remove Seats").click()
    page.get_by_label("Name of the study").fill("spring term")
    button(page, "Create the study").click()
    expect(page.get_by_role("alert")).to_contain_text('study id "spring term"')
    server.create("autumn", {"north": ["ann"]})
    page.get_by_label("Name of the study").fill("autumn")
    button(page, "Create the study").click()
    expect(page.get_by_role("alert")).to_contain_text("choose another name")
    page.get_by_label("Name of the study").fill("spring")
    button(page, "Create the study").click()
    expect(page.get_by_text("0 of 7 matchings")).to_be_visible()

    open_tab(page, "Manage")
    for name, said in (("guss", 'no player "guss"'), ("gus", 'Player "gus" left')):
        page.get_by_label("The player's name").fill(name)
        page.keyboard.press("Enter")
        page.get_by_role("dialog").get_by_role("button", name="Remove").click()
        expect(page.get_by_text(said).first).to_be_visible()

    open_tab(page, "Round")
    page.get_by_label("ada's rating of").fill("4")
    server.kill()
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert").first).to_contain_text("cannot be reached")
    expect(page.get_by_label("ada's rating of")).to_have_value("4")


def test_typed_ratings_are_neither_misread_nor_lost_nor_put_over_anothers(server, open_page):
    names = ["ann", "bo", "cy", "di"]
    server.create(
        "s",
        dict.fromkeys(("north", "south", "east", "west"), names),
        algorithm="ALGORITHM_BUDGETED",
        rewardRange={"low": 0, "high": 100},
    )
    links = server.links("s")
    page = open_page("/#/study/s/round")
    for name, typed in (("ann", "1"), ("bo", "0,5"), ("cy", "7,500")):
        page.get_by_label(f"{name}'s rating of").fill(typed)
    phone = open_page(f"/rate#{links['ann']}", PHONE)
    phone.get_by_label("Your rating").fill("7,5")
    phone.keyboard.press("Enter")
    expect(page.get_by_label("ann's rating of")).to_have_value("7.5")

    button(page, "Close the round").click()
    expect(page.get_by_role("alert")).to_contain_text("typed but not saved")
    page.get_by_label("cy's rating of").press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("without the comma")
    page.get_by_label("cy's rating of").fill("75")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Saved for cy and 1 more")).to_be_visible()
    assert [trial.get("reward") for trial in server.trials("s")] == [7.5, 0.5, 75, None]

    phone = open_page(f"/rate/#{links['di']}", PHONE)
    expect(phone.get_by_text("Round 1")).to_be_visible()
    button(page, "Did not meet").last.dblclick(delay=300)
    expect(page.get_by_text("Round 1 is complete")).to_be_visible()
    assert not any(trial["answered"] for trial in server.trials("s"))
    phone.evaluate("() => document.dispatchEvent(new Event('visibilitychange'))")
    expect(phone.get_by_text("Round 1 has closed")).to_be_visible()
