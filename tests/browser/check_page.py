"""Opens plan.html in Chromium and compares it with plan.json and problem.json.

usage: check_page.py FOLDER...
"""

from __future__ import annotations

import json
import math
import re
import shutil
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

Json = dict[str, Any]

# These keep Chromium from calling its maker.
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
DESKTOP, PHONE = 1280, 360


def same(shown: object, planned: object) -> None:
    assert shown == planned, f"the page shows {shown!r}, not {planned!r}"


def texts(within: Locator | Page, selector: str) -> list[str]:
    return within.locator(selector).all_text_contents()


def numbers(within: Locator | Page, selector: str) -> list[float]:
    """The number at the start of each element, or 0 if it is empty."""
    return [float(text.split(" ")[0].replace(",", "") or 0) for text in texts(within, selector)]


def clock(minutes: float) -> str:
    return "{:02}:{:02}".format(*divmod(math.floor(minutes + 0.5), 60))


def check_totals(page: Page, plan: Json) -> None:
    trips = [trip for route in plan["routes"] for trip in route["trips"]]
    stops = [stop for trip in trips for stop in trip["stops"]]
    totals = {
        "served": len(stops),
        "trucks": len(plan["routes"]),
        "delivered": sum(drop["quantity"] for stop in stops for drop in stop["drops"]),
        "distance": plan["distance"],
        "cost": plan["cost"],
    }
    for name, total in totals.items():
        [shown] = numbers(page, f"#{name} .value")
        assert abs(shown - total) <= 0.051, f"{name} shows {shown}, not {total}"
    same(page.locator(".sheet").count(), len(trips))
    same(sorted(texts(page, ".left-out .id")), sorted(entry["station"] for entry in plan["unserved"]))
    same(sorted(texts(page, ".left-out p")), sorted(entry["detail"] for entry in plan["unserved"]))


def check_sheet(sheet: Locator, trip: Json, timed: bool) -> None:
    stops = trip["stops"]
    drops = [drop for stop in stops for drop in stop["drops"]]
    same(texts(sheet, ".stop .id"), [stop["station"] for stop in stops])
    same(texts(sheet, ".stop .time b"), [clock(stop["arrival"]) for stop in stops if timed])
    same(texts(sheet, ".drop .product"), [drop["product"] for drop in drops])
    same(numbers(sheet, ".drop .number"), [drop["compartment"] for drop in drops])
    same(numbers(sheet, ".drop .quantity"), [round(drop["quantity"], 3) for drop in drops])
    loads = Counter[int]()
    for drop in drops:
        loads[drop["compartment"]] += drop["quantity"]
    shown = numbers(sheet, ".compartments .quantity")
    same(shown, [round(loads[number], 3) for number in range(1, len(shown) + 1)])
    products = {drop["compartment"]: drop["product"] for drop in drops}
    same(texts(sheet, ".hold bdi"), [products.get(number, "empty") for number in range(1, len(shown) + 1)])


def check_picking(page: Page, plan: Json) -> None:
    index, route = len(plan["routes"]) - 1, plan["routes"][-1]
    page.locator("#fleet a").nth(index).click()
    assert texts(page, "#picked b")[0] in (route["truck"], f"{route['truck']}#{route['number']}")
    sheets = page.locator(".sheet:visible")
    expect(sheets).to_have_count(len(route["trips"]))
    for sheet, trip in zip(sheets.all(), route["trips"], strict=True):
        check_sheet(sheet, trip, timed=page.locator("#timeline").count() > 0)
    if page.locator("#map").count():
        expect(page.locator(f'.route[data-route="{index}"]')).to_have_css("opacity", "1")
        for other in page.locator(".route:not(.chosen)").all()[:3]:
            expect(other).not_to_have_css("opacity", "1")
        same(page.locator("#labels .order").count(), sum(len(trip["stops"]) for trip in route["trips"]))
    same(len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))), len(route["trips"]))
    page.click("#show-all")
    expect(sheets).to_have_count(sum(len(each["trips"]) for each in plan["routes"]))


def check_map(page: Page) -> None:
    drawing = page.locator("#map > svg")

    def view() -> list[float]:
        return [float(number) for number in (drawing.get_attribute("viewBox") or "").split()]

    whole = view()
    page.get_by_label("Zoom in").click()
    assert math.isclose(view()[2], whole[2] / 2)
    left = view()[0]
    drawing.hover(position={"x": 100, "y": 100})
    page.mouse.down()
    drawing.hover(position={"x": 140, "y": 100})
    page.mouse.up()
    assert view()[0] < left, "dragging does not move the map"
    page.click("#fit")
    same(view(), whole)

    # A click on a station picks its truck.
    stop = page.locator(".stop").first
    x, y = page.evaluate(
        """([x, y]) => {
            const drawing = document.querySelector("#map > svg");
            drawing.scrollIntoView();
            const point = new DOMPoint(x, y).matrixTransform(drawing.getScreenCTM());
            return [point.x, point.y];
        }""",
        [float(number) for number in (stop.get_attribute("data-at") or "").split()],
    )
    page.mouse.click(x, y)
    expect(page.locator("#tip")).to_contain_text(texts(stop, ".name")[0])
    expect(page.locator("#fleet a").first).to_have_attribute("aria-current", "true")
    page.keyboard.press("Escape")
    expect(page.locator("#picked")).to_be_hidden()


def check_folder(browser: Browser, folder: Path, width: int) -> None:
    plan, problem = (json.loads((folder / name).read_text("utf-8")) for name in ("plan.json", "problem.json"))
    address = (folder / "plan.html").resolve().as_uri()
    page = browser.new_page(viewport={"width": width, "height": 800})
    complaints: list[str] = []
    requests: list[str] = []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address)

    same(page.title(), problem.get("name", "Delivery plan"))
    same(page.locator("img, script").count(), 1)
    assert page.evaluate("document.documentElement.scrollWidth") <= width, "the page scrolls sideways"
    check_totals(page, plan)
    if plan["routes"]:
        check_picking(page, plan)
        if page.locator("#map").count() and (width == DESKTOP or len(plan["routes"]) < 10):
            check_map(page)
    same(complaints, [])
    same(requests, [address])
    page.close()


def main() -> None:
    chromium = shutil.which("chromium") or sys.exit("chromium is not on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        for folder in sys.argv[1:]:
            for width in (DESKTOP, PHONE):
                check_folder(browser, Path(folder), width)
            print(f"{folder}: the page agrees with the plan")


if __name__ == "__main__":
    main()
