import pytest
from playwright.sync_api import expect, sync_playwright

from web_server import CHROMIUM, Server

expect.set_options(timeout=30_000)


@pytest.fixture
def start_server(tmp_path):
    servers = []

    def start(*flags, **options):
        folder = tmp_path / f"server{len(servers)}"
        folder.mkdir()
        servers.append(Server(folder, *flags, **options))
        return servers[-1]

    yield start
    for server in servers:
        server.kill()


@pytest.fixture
def server(start_server):
    return start_server()


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(**CHROMIUM)


@pytest.fixture
def open_page(browser, server):
    """Opens a path in a browser of its own. No page may throw, or break its security policy."""
    contexts, faults = [], []

    def on_request(request):
        if not request.url.startswith((server.url, "blob:")):
            faults.append(f"loaded {request.url}")
        if "~" in request.url.partition("#")[0] or request.headers.get("referer"):
            faults.append(f"{request.url} could show a link")

    def on_console(message):
        if message.type == "error" and "Failed to load resource" not in message.text:
            faults.append(message.text)

    def open_path(path, viewport=None):
        contexts.append(browser.new_context(viewport=viewport or {"width": 1280, "height": 800}))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("console", on_console)
        page.on("request", on_request)
        page.goto(server.url + path)
        if not path.startswith("/rate"):
            page.get_by_label("The server's token").fill(server.token)
            page.keyboard.press("Enter")
        return page

    yield open_path
    for context in contexts:
        context.close()
    assert faults == []
