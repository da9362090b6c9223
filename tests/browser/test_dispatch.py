"""The dispatch page, used as a dispatcher uses it."""

import csv
import json
import re

from playwright.sync_api import expect
from serving import ROOT, Served

STATIONS = """id,name,lat,lon,open,close,trucks
depot,Terminal,52.26,-7.03,,,
A,Abbey Road,52.40,-7.10,06:00,08:00,
B,Bridge End,52.42,-7.12,,,
C,Castle Gate,52.15,-6.80,,,
D,Dock Street,52.16,-6.78,,,rigid
E,East Pier,52.20,-7.40,,,
F,Ferry Bank,52.30,-7.00,,,
"""
FLEET = """id,count,compartments,shift,fixed_cost
rigid,2,6000/5000/4000,06:00-18:00,50
spare,1,9000/9000,06:00-18:00,400
"""
ORDERS = """id,diesel,status
A,6000,open
B,5000,open
C,6000,open
D,4000,open
E,9000,open
F,3000,kept back
"""
MARKUP = "<img src=x onerror=alert(1)>\"'&"


class Dispatch(Served):
    def begin(self):
        for role, text in (("orders", ORDERS), ("stations", STATIONS), ("fleet", FLEET)):
            self.drop_in(role, f"{role}.csv", text)
        self.plan("monday")
        question = self.page.locator(".finding")
        expect(question.locator(".marked")).to_have_text("kept back")
        expect(question.locator("tbody tr").last).to_contain_text("3000")
        question.get_by_label("kept back=cancelled").check()
        self.plan("monday")
        expect(self.page.locator(".stop")).to_have_count(5)

    def saved(self):
        return json.loads(self.command("show monday.day --format json", (0, 3)))

    def truck_of(self, station):
        routes = [it for it in self.saved()["routes"] if f'"station": "{station}"' in json.dumps(it)]
        return routes[0]["truck"].split("#")[0] if routes else None

    def test_a_day_goes_from_spreadsheets_to_its_closing_report(self):
        page = self.page
        self.begin()

        # A move shows its cost while it is held, and is on disk and locked once it is dropped.
        cost = self.saved()["cost"]
        self.hold_over(self.stop_at("E"), self.lane("spare").locator(".head"))
        expect(page.locator("#effect.good")).to_contain_text("Cost +")
        promised = float(re.search(r"Cost \+([\d.]+)", page.locator("#effect").inner_text())[1])
        page.mouse.up()
        expect(self.lane("spare").locator(".stop.locked")).to_contain_text("East Pier")
        self.assertAlmostEqual(self.saved()["cost"], cost + promised, delta=0.02)

        before = (self.folder / "monday.day").read_bytes()
        self.hold_over(self.stop_at("D"), self.lane("spare").locator(".track"), x=0.95)
        expect(page.locator("#effect.bad")).to_contain_text("may not enter")
        expect(self.stop_at("D")).to_have_class(re.compile("at-fault"))
        page.mouse.up()
        self.says("Not done")
        self.assertEqual((self.folder / "monday.day").read_bytes(), before)

        self.stop_at("C").click()
        page.get_by_label("diesel").fill("5500")
        self.press("Set")
        self.says("the new quantities for C")
        self.hold_over(self.stop_at("B"), page.locator("#unplanned"))
        page.mouse.up()
        expect(page.locator("button.order")).to_contain_text("Bridge End")

        self.press("Plan again")
        self.press("Stop, and take the best so far")
        self.accept()
        self.assertEqual([self.truck_of(it) for it in "EB"], ["spare", None])
        self.press("Print")
        with self.context.expect_page() as sheets:
            self.press("new or changed sheets")
        expect(sheets.value.locator(".sheet", has_text="Castle Gate")).to_contain_text("delivers 9,500 L")
        sheets.value.close()
        expect(page.locator("#print .count")).to_be_empty()

        self.stop()
        expect(page.locator("#offline")).to_be_visible()
        self.start()
        expect(page.locator("#offline")).to_be_hidden()

        def break_down():
            self.lane("spare").locator(".head").click()
            self.press("Broken down")
            page.get_by_label("Time now").fill("06:10")
            self.press("See the new plan")
            expect(page.locator("#changes")).to_contain_text("East Pier")

        break_down()
        self.press("Discard")
        self.assertEqual(self.truck_of("E"), "spare")
        break_down()
        self.accept()
        self.assertEqual(self.truck_of("E"), "rigid")
        unprinted = page.locator(".sheet.unprinted")
        expect(unprinted.filter(has=self.stop_at("E"))).to_have_count(1)
        expect(unprinted.filter(has=self.stop_at("C"))).to_have_count(0)

        self.press("Undo")
        self.says("down spare#1")
        self.assertEqual(self.truck_of("E"), "spare")
        self.stop()
        self.start()
        page.reload()
        self.press("Redo")
        expect(self.lane("spare")).to_contain_text("broken down")

        self.stop_at("A").click()
        self.press("Delivered")
        page.get_by_label("Time now").fill("08:30")
        page.locator("#news").get_by_label("diesel").fill("5950")
        self.press("+ New order")
        order = page.get_by_role("group", name="New order")
        order.get_by_label("Station", exact=True).fill("Ferry Bank")
        order.get_by_label("diesel").fill("2000")
        self.press("See the new plan")
        self.accept()
        expect(self.stop_at("F")).to_have_count(1)

        self.press("Close the day")
        self.press("Make the report")
        expect(page.locator(".conclusion")).to_contain_text("Still due: 1 station")
        with page.expect_download() as report:
            page.get_by_role("link", name="The report for Excel").click()
        rows = csv.DictReader(report.value.path().read_text(encoding="utf-8-sig").splitlines())
        delivered = {row["station"]: row["delivered"] for row in rows if row["station"]}
        self.assertEqual(
            delivered, {"A": "5950", "B": "0", "C": "5500", "D": "4000", "E": "9000", "F": "2000"}
        )
        self.assertIn("valid", self.command("check monday.day"))

        # Tomorrow needs only its orders, and asks nothing twice.
        page.get_by_role("link", name="Begin the next day").click()
        self.drop_in("orders", "tuesday.csv", "id,diesel,status\nC,1000,open\nD,2000,kept back\n")
        self.plan("tuesday")
        expect(page.locator("#title")).to_contain_text("tuesday")
        self.assertEqual(
            sorted(page.locator(".stop .name").all_text_contents()), ["Bridge End", "Castle Gate"]
        )

    def test_what_is_still_due_is_carried_over_once_and_never_doubles_an_order(self):
        page = self.page
        self.begin()
        self.press("Add an order")
        order = page.get_by_role("group", name="New order")
        order.get_by_label("Station", exact=True).fill("Hill Farm")
        order.get_by_label("diesel").fill("700")
        order.get_by_label("latitude").fill("52.3")
        order.get_by_label("Longitude").fill("-7.1")
        self.press("See the new plan")
        self.accept()
        for station in ("Hill Farm", "B"):
            self.stop_at(station).press("Delete")
            self.says(f"leaving out {station}")
        self.stop_at("A").click()
        self.press("Delivered")
        expect(page.get_by_label("Time now")).to_have_value("")
        page.get_by_label("Time now").fill("08:30")
        page.locator("#news").get_by_label("diesel").fill("1000")
        page.get_by_label("What is missing").select_option("cancel")
        self.press("See the new plan")
        self.accept()
        self.press("Close the day")
        self.press("Make the report")
        page.get_by_role("link", name="Begin the next day").click()

        self.drop_in("orders", "next.csv", "id,diesel,date\nB,5000,2027-03-02\n")
        page.get_by_label("Search for").select_option("1")
        self.press("Plan the day")
        expect(page.locator("#title")).to_contain_text("2027-03-02")
        expect(page.locator("#delivered")).to_contain_text("5,700 L")
        expect(page.locator("#notices")).to_contain_text("NOT added, since today's orders")
        page.locator("#home").click()
        expect(page.get_by_label("from monday once more")).not_to_be_checked()

    def test_the_keyboard_does_what_the_mouse_does(self):
        page, keys = self.page, self.page.keyboard
        self.begin()
        page.get_by_label("Find a station").fill("east")
        keys.press("Enter")
        expect(self.stop_at("E")).to_be_focused()
        for key in ("m", "ArrowDown", "ArrowDown"):
            keys.press(key)
        expect(page.locator("#effect.good")).to_contain_text("spare, at the best place")
        keys.press("ArrowRight")
        expect(page.locator("#effect.good")).to_contain_text("spare, on a new last trip")
        keys.press("Enter")
        expect(self.lane("spare").locator(".stop")).to_be_focused()

        for key in ("ArrowLeft", "m", "ArrowUp", "Enter"):
            keys.press(key)
        expect(self.lane("rigid#2").locator(".sheet.locked")).to_contain_text("East Pier")
        keys.press("Control+z")
        expect(self.lane("spare").locator(".stop")).to_have_count(1)

        self.stop_at("E").focus()
        keys.press("Delete")
        expect(page.locator("button.order")).to_be_focused()
        for key in ("m", "ArrowDown", "ArrowDown", "Enter"):
            keys.press(key)
        expect(self.lane("rigid#2").locator(".stop.locked")).to_be_focused()
        keys.press("Enter")
        expect(page.locator("#picked-item")).to_be_focused()
        page.get_by_role("button", name="Release").press("Enter")
        expect(page.locator(".stop.locked")).to_have_count(0)

    def test_two_tabs_and_the_command_take_turns(self):
        self.begin()
        other = self.tab("monday")
        # It is kept from looking for news, as a tab in the background is.
        other.evaluate("Object.defineProperty(document, 'hidden', {value: true})")
        self.stop_at("B").press("Delete")
        self.says("leaving out B")
        self.stop_at("C", other).press("Delete")
        expect(other.locator("#toast")).to_contain_text("changed elsewhere")
        expect(other.locator("button.order")).to_contain_text("Bridge End")
        self.assertEqual([self.truck_of(it) for it in "BC"], [None, "rigid"])

        self.assertIn("leaving out B", self.command("undo monday.day"))
        expect(self.stop_at("B")).to_have_count(1)

    def test_names_and_notes_stay_text(self):
        station = {"id": MARKUP, "name": MARKUP, "notes": MARKUP, "x": 1, "y": 1, "order": {MARKUP: 5}}
        stations = [station, station | {"id": "large" + MARKUP, "order": {MARKUP: 99}}]
        trucks = [{"id": MARKUP, "driver": MARKUP, "count": 2, "compartments": [9]}]
        problem = {"depot": {"name": MARKUP, "x": 0, "y": 0}, "stations": stations, "trucks": trucks}
        self.drop_in("orders", "day.json", json.dumps(problem))
        self.plan("odd")
        self.page.locator(".stop").press("Enter")
        expect(self.page.locator("#picked-item h2")).to_contain_text(MARKUP)
        self.page.get_by_label("Give it to").select_option(MARKUP + "#2")
        self.press("Move")
        self.says(MARKUP)
        self.press("Close the day")
        self.press("Make the report")
        expect(self.page.locator("#closing-report")).to_contain_text(MARKUP)
        expect(self.page.locator("img")).to_have_count(0)

    def test_a_day_begins_from_the_example_a_workbook_or_tank_levels(self):
        def anew():
            expect(self.page.locator(".stop").first).to_be_visible()
            self.page.locator("#home").click()
            expect(self.page.locator("#days")).to_be_visible()

        self.page.get_by_label("Search for").select_option("1")
        self.press("Try the example")
        anew()
        with self.page.expect_download() as workbook:
            self.page.get_by_role("link", name="Get the workbook").click()
        self.drop_in("orders", "day.xlsx", workbook.value.path().read_bytes())
        expect(self.page.locator("[data-role=fleet]")).to_contain_text("In the workbook")
        self.plan("example")
        expect(self.page.locator("#title")).to_contain_text("example (2)")
        anew()
        expect(self.page.locator("[data-role=fleet]")).to_contain_text("day.xlsx, from last time")
        for role in ("stations", "fleet", "tanks", "sales"):
            self.drop_in(role, f"{role}.csv", (ROOT / f"examples/{role}.csv").read_bytes())
        self.plan("levels")
        self.page.get_by_label("date", exact=True).fill("2027-03-02")
        self.plan("levels")
        anew()
        expect(self.page.locator("[data-role=tanks]")).not_to_contain_text("✓")
