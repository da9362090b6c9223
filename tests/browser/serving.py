"""`tankroute serve` on a fresh folder, and a browser on its page."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from check_page import FLAGS
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
BINARY = os.environ.get("TANKROUTE_BINARY", ROOT / "target/debug/tankroute")


class Served(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        playwright = cls.enterClassContext(sync_playwright())
        cls.browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        expect.set_options(timeout=60_000)

    def setUp(self):
        self.outside = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.folder, self.port, self.faults = self.outside / "days", 0, []
        self.folder.mkdir()
        self.environment = os.environ | {"TANKROUTE_CACHE": str(self.outside / "cache")}
        self.start()
        self.addCleanup(self.stop)
        self.context = self.enterContext(self.browser.new_context(viewport={"width": 1366, "height": 768}))
        self.context.on("weberror", lambda it: self.faults.append(it.error.stack))
        self.context.on("request", self.note_request)
        self.page = self.tab()

    def tearDown(self):
        self.assertEqual(self.faults, [])

    def note_request(self, request):
        if not request.url.startswith((self.address, "data:")):
            self.faults.append(f"the page has fetched {request.url}")

    def start(self):
        words = [BINARY, "serve", self.folder, "--no-open", "--port", str(self.port)]
        self.server = subprocess.Popen(
            words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, env=self.environment
        )
        self.address = self.server.stdout.readline().strip()
        self.port = int(self.address.split(":")[2].strip("/"))

    def stop(self):
        self.server.kill()
        self.server.communicate()

    def tab(self, day=""):
        page = self.context.new_page()
        page.goto(self.address + (day and f"#day={day}"))
        expect(page.locator("#lanes .lane" if day else ".slot").first).to_be_visible()
        return page

    def command(self, line, statuses=(0,)):
        done = subprocess.run(
            [BINARY, *line.split()], cwd=self.folder, capture_output=True, text=True, env=self.environment
        )
        self.assertIn(done.returncode, statuses, done.stderr)
        return done.stdout

    def drop_in(self, role, name, text):
        file = {
            "name": name,
            "mimeType": "text/csv",
            "buffer": text if isinstance(text, bytes) else text.encode(),
        }
        expect(self.page.locator("#begin")).to_be_visible()
        self.page.locator(f"input[name={role}]").set_input_files(file)
        expect(self.page.locator(f"[data-role={role}] span")).to_have_text(f"✓ {name}")

    def plan(self, name):
        self.page.get_by_label("Name of the day").fill(name)
        self.page.get_by_label("Search for").select_option("1")
        self.press("Plan the day")

    def press(self, name):
        self.page.get_by_role("button", name=name).click()

    def stop_at(self, station, page=None):
        return (page or self.page).locator(f'.stop[data-station="{station}"]')

    def lane(self, truck):
        return self.page.locator(f'.lane[data-truck="{truck}"]')

    def hold_over(self, item, target, x=0.5):
        start, end = item.bounding_box(), target.bounding_box()
        self.page.mouse.move(start["x"] + 4, start["y"] + 12)
        self.page.mouse.down()
        self.page.mouse.move(end["x"] + x * end["width"], end["y"] + end["height"] / 2, steps=3)

    def says(self, text):
        expect(self.page.locator("#toast")).to_contain_text(text)

    def accept(self):
        self.press("Accept the new plan")
        expect(self.page.locator("#tools")).to_be_visible()
