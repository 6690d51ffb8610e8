import contextlib
import json
import shutil

import pytest

from editor.planner import PATIENCE, WINDOW, FirefoxPlanner, Planner
from editor.served import editor_in, serving


@pytest.fixture
def new_tab(request, tmp_path):
    """Opens an address. In Chromium any request to another place, and any error, fails the test."""
    events = []

    def in_chromium(address):
        page = request.getfixturevalue("browser").new_page(viewport=WINDOW)
        ending.callback(page.close)
        page.set_default_timeout(1000 * PATIENCE)
        page.on("request", lambda sent: sent.url.startswith(address) or events.append(sent.url))
        page.on("pageerror", events.append)
        page.on("console", lambda message: "400 (Bad" in message.text or events.append(message.text))
        return Planner(page, tmp_path)

    def in_firefox(address):
        program, driver = shutil.which("firefox-esr") or shutil.which("firefox"), shutil.which("geckodriver")
        if not (program and driver):
            pytest.skip("needs Firefox and geckodriver on PATH")
        webdriver = pytest.importorskip("selenium.webdriver")
        options = webdriver.FirefoxOptions()
        options.binary_location = program
        for argument in ("-headless", *(f"--{side}={size}" for side, size in WINDOW.items())):
            options.add_argument(argument)
        options.set_preference("browser.download.folderList", 2)
        options.set_preference("browser.download.dir", str(tmp_path))
        options.set_preference("browser.download.alwaysOpenPanel", False)
        return FirefoxPlanner(
            ending.enter_context(webdriver.Firefox(options, webdriver.FirefoxService(driver))), tmp_path
        )

    def opened(address):
        planner = (in_firefox if getattr(request, "param", "") == "firefox" else in_chromium)(address)
        planner.go(address)
        return planner

    with contextlib.ExitStack() as ending:
        yield opened
    assert events == []


@pytest.fixture
def visit(new_tab, tmp_path):
    """Starts an editor, on a problem or a file if one is given, and opens its page."""

    @contextlib.contextmanager
    def visiting(given=None, start=None):
        editor = editor_in(tmp_path)
        if hasattr(given, "as_dict"):
            (tmp_path / "given.json").write_text(json.dumps(given.as_dict()))
            given = tmp_path / "given.json"
        if given:
            project = editor.open_given([given])
        if start:
            project.start_from(start)
        with serving(editor) as address:
            planner = new_tab(address)
            planner.address = address
            yield planner

    return visiting
