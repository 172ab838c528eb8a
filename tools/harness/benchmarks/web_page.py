#!/usr/bin/env python3
"""Times the web page on large studies, and an oracle with and without ten pages open.

Usage: web_page.py      It needs Debian's chromium, and playwright from PyPI.
"""

import contextlib
import json
import math
import statistics
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from harness import build, measure, write_csv

TABS = ("", "round", "estimates", "links", "progress")
REPEATS = 7
SECONDS = 6
# A hidden page asks nothing, so this stands in for closing it and opening it again.
SHOW = """shown => {
    if (document.hidden !== shown) return;
    Object.defineProperty(document, "hidden", { value: !shown, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
}"""


class Server:
    def __init__(self, binary: Path, process: "subprocess.Popen[str]") -> None:
        assert process.stdout
        self.binary = binary
        self.flag = ["--server", process.stdout.readline().split()[-1]]
        self.url = process.stdout.readline().split()[-1]

    def study(self, *words: object) -> float:
        return measure(self.binary, "study", *words, *self.flag, quiet=True).seconds

    def rewards(self, study: str) -> int:
        with urllib.request.urlopen(f"{self.url}/v1/studies/{study}") as response:
            return int(json.load(response)["study"]["progress"]["rewards"])


@contextlib.contextmanager
def running(*command: object) -> "Iterator[subprocess.Popen[str]]":
    words = [str(word) for word in command]
    with subprocess.Popen(
        words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        try:
            yield process
        finally:
            process.terminate()


def open_tab(browser: Browser, server: Server, study: str, tab: str) -> Page:
    page = browser.new_page()
    page.goto(f"{server.url}/#/study/{study}/{tab}")
    page.locator("canvas:visible" if tab == "progress" else "tbody tr").first.wait_for(
        timeout=120_000
    )
    return page


def write_market(folder: Path, players: int, arms: int, choices: int) -> tuple[Path, Path]:
    """The players have ties, so the study never stops."""
    pairs = [(p, (p + k) % arms) for p in range(players) for k in range(choices)]
    rows = (
        (f"p{p}", f"a{a}", (p * 7919 + a * 104_729) % players + 1, players // arms)
        for p, a in pairs
    )
    means = ((f"p{p}", f"a{a}", 0.2 + 0.15 * ((p * a + a // 2) % 5)) for p, a in pairs)
    return (
        write_csv(folder / "market.csv", "player,arm,rank,capacity", rows),
        write_csv(folder / "means.csv", "player,arm,mean", means),
    )


def time_tabs(browser: Browser, server: Server, study: str) -> None:
    for tab in TABS[:4]:
        start = time.perf_counter()
        page = open_tab(browser, server, study, tab)
        print(f"  {tab or 'matching'}: first rows after {time.perf_counter() - start:.2f} s")
        if not tab:
            page.get_by_role("columnheader", name="Confidence").wait_for(timeout=120_000)
            print(f"    with confidences after {time.perf_counter() - start:.2f} s")
        page.close()
    print(f"  study show: {server.study('show', study):.2f} s")


def compare_rates(browser: Browser, server: Server, study: str, means: Path) -> None:
    def rate() -> float:
        start, before = time.perf_counter(), server.rewards(study)
        time.sleep(SECONDS)
        return (server.rewards(study) - before) / (time.perf_counter() - start)

    rates: dict[bool, list[float]] = {False: [], True: []}
    with running(server.binary, "oracle", "--study", study, "--means", means, *server.flag):
        pages = [open_tab(browser, server, study, tab) for tab in TABS * 2]
        time.sleep(SECONDS)
        # In this order, a drift of the rate falls on both alike.
        for shown in (False, True, True, False) * REPEATS:
            for page in pages:
                page.evaluate(SHOW, shown)
            rates[shown].append(rate())
        for page in pages:
            page.close()
    alone, watched = statistics.mean(rates[False]), statistics.mean(rates[True])
    error = math.hypot(*(statistics.stdev(each) / len(each) ** 0.5 for each in rates.values()))
    print(f"  an oracle alone: {alone:,.0f} rewards a second")
    print(f"  with ten pages: {watched / alone:.2f} ± {error / alone:.2f} of that")


def main() -> None:
    binary = build()
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        flags = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        browser = playwright.chromium.launch(executable_path="/usr/bin/chromium", args=flags)
        with running(binary, "serve", "--listen=0", "--http=0", "--data-dir", folder) as process:
            server = Server(binary, process)
            for players, arms, choices in ((20, 20, 20), (1000, 100, 100), (100_000, 1000, 10)):
                study = f"{players}x{arms}"
                print(study)
                market, means = write_market(folder, players, arms, choices)
                server.study(
                    "create",
                    study,
                    "--market",
                    market,
                    "--max-matchings=12",
                    "--max-batch=20",
                )
                measure(
                    binary, "oracle", "--study", study, "--means", means, *server.flag, quiet=True
                )
                server.study("budget", study, "--max-matchings=1e9")
                time_tabs(browser, server, study)
                if players <= 1000:
                    compare_rates(browser, server, study, means)


if __name__ == "__main__":
    main()
