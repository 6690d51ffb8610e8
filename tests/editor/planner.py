"""Someone at the editor's page, in Chromium or in Firefox."""

import mimetypes
import time

PATIENCE = 200
"""In seconds. A first search compiles."""
WINDOW = {"width": 1280, "height": 800}

_DROP = """([name, bytes, type]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name, { type }));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
_MIDDLE = """(name) => {
  const titles = [...document.querySelectorAll("#stage rect > title")];
  const tile = titles.find((title) => title.textContent.startsWith(`${name}:`)).parentNode;
  const box = tile.getBoundingClientRect();
  return [box.x + box.width / 2, box.y + box.height / 2];
}"""
_AT = """([x, y]) => {
  const point = new DOMPoint(x, y).matrixTransform(document.querySelector(".sketch svg").getScreenCTM());
  return [Math.round(point.x), Math.round(point.y)];
}"""


class Planner:
    """With a page of Playwright's."""

    def __init__(self, page, folder):
        self.page, self.folder = page, folder

    def run(self, function, argument=None):
        return self.page.evaluate(function, argument)

    def go(self, address):
        self.page.goto(address)
        self.wait()

    def reload(self):
        self.page.reload()
        self.wait()

    def click(self, selector):
        self.page.click(selector)
        self.wait()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.wait()

    def type(self, selector, text):
        self.page.fill(selector, text)

    def choose(self, selector, label):
        self.page.select_option(selector, label=label)
        self.wait()

    def stroke(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end)

    def let_go(self):
        self.page.mouse.up()
        self.wait()

    def download(self, name):
        self.click("#downloads")
        with self.page.expect_download() as download:
            self.click(f'[data-name="{name}"]')
        download.value.save_as(path := self.folder / download.value.suggested_filename)
        return path

    # The rest is the same in any browser.

    def count(self, selector):
        return self.run("(selector) => document.querySelectorAll(selector).length", selector)

    def texts(self, selector):
        return self.run(
            "(selector) => [...document.querySelectorAll(selector)].map((one) => one.innerText)", selector
        )

    def text(self, selector):
        return " ".join(" ".join(self.texts(selector)).split())

    def wait(self, selector='body[aria-busy="false"]'):
        until(lambda: self.count(selector), selector)

    def drop(self, name, contents):
        self.run(_DROP, [name, list(contents), mimetypes.guess_type(name)[0] or ""])
        self.wait()

    def middle(self, name):
        return tuple(self.run(_MIDDLE, name))

    def pull(self, name, to):
        """Drag a department, and hold it there until it is priced."""
        self.stroke(self.middle(name), to)
        self.wait("#marks rect")

    def drag(self, name, onto):
        """Drop a department on another, or on an empty location."""
        self.pull(name, self.middle(onto))
        self.let_go()

    def at(self, x, y):
        """Where a point of the sketch is in the window."""
        return tuple(self.run(_AT, [x, y]))

    def draw(self, tool, start, end, name=None):
        """With this tool, from one point of the sketch to another."""
        if tool:
            self.click(f"#tool-{tool}")
        self.stroke(self.at(*start), self.at(*end))
        self.let_go()
        if name:
            self.wait("#row [name=Name]:focus")
            self.press(*name, "Enter")

    def add_flow(self, *cells):
        for heading, cell in zip(("From", "To", "Loads"), cells, strict=True):
            self.type(f"#flow-{heading}", str(cell))
        self.click("#add-flow")

    def search(self, seconds="2 seconds"):
        """Whichever search the tab has, to its end."""
        self.choose("#seconds", seconds)
        self.click("#go")
        self.wait("#go:enabled")

    @property
    def cost(self):
        return self.text("#cost")


class FirefoxPlanner(Planner):
    """With a driver of Selenium's, which saves downloads in the folder."""

    def run(self, function, argument=None):
        return self.page.execute_script(f"return ({function})(arguments[0])", argument)

    def go(self, address):
        self.page.get(address)
        self.wait()

    def reload(self):
        self.page.refresh()
        self.wait()

    def click(self, selector):
        self.wait(selector)
        self._find(selector).click()
        self.wait()

    def press(self, *keys):
        from selenium.webdriver import Keys

        named = {"Control": Keys.CONTROL, "Shift": Keys.SHIFT, "Enter": Keys.ENTER, "Escape": Keys.ESCAPE}
        named |= {f"Arrow{way}": getattr(Keys, way.upper()) for way in ("Left", "Right", "Up", "Down")}
        chain = self._chain()
        for chord in keys:
            held = [named.get(key, key) for key in chord.split("+")]
            for key in held:
                chain.key_down(key)
            for key in reversed(held):
                chain.key_up(key)
        chain.perform()
        self.wait()

    def type(self, selector, text):
        self._find(selector).send_keys(text)

    def choose(self, selector, label):
        from selenium.webdriver.support.select import Select

        Select(self._find(selector)).select_by_visible_text(label)
        self.wait()

    def stroke(self, start, end):
        actions = self._chain().w3c_actions
        actions.pointer_action.move_to_location(*start).pointer_down().move_to_location(*end)
        actions.perform()

    def let_go(self):
        self._chain().release().perform()
        self.wait()

    def download(self, name):
        self.click("#downloads")
        self.click(f'[data-name="{name}"]')
        return until(lambda: [one for one in self.folder.glob(f"*-{name}") if one.stat().st_size], name)[0]

    def _find(self, selector):
        return self.page.find_element("css selector", selector)

    def _chain(self):
        from selenium.webdriver import ActionChains

        return ActionChains(self.page, duration=0)


def until(found, what):
    deadline = time.monotonic() + PATIENCE
    while not (answer := found()):
        assert time.monotonic() < deadline, f"{what} never came"
        time.sleep(0.01)
    return answer
