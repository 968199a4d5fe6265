"""The clicks that twelve everyday tasks take in the demo, on a laptop and on a phone."""

import datetime as dt
import re
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Locator, Page, expect, sync_playwright

from benchmarks.report import table, write_page

DEVICES = {"1366 by 768": (1366, 768), "Phone, 390 wide": (390, 844)}


class User:
    """Someone who uses only what the page shows, and whose clicks are counted."""

    def __init__(self, page: Page) -> None:
        self.page, self.first_page, self.clicks = page, page.url, 0

    def click(self, target: Locator) -> None:
        self.clicks += 1
        target.first.click()
        self.page.wait_for_load_state()

    def link(self, name: str) -> None:
        self.click(self.page.get_by_role("link", name=re.compile(f"^\\W*{name}")))

    def press(self, name: str) -> None:
        self.click(self.page.get_by_role("button", name=name, exact=True))

    def menu(self, entry: str) -> None:
        if (folded := self.page.locator(".menu-button")).is_visible():
            self.click(folded)
        self.click(self.page.locator(".site-links").get_by_role("link", name=entry, exact=True))

    def type(self, field: Locator, text: str) -> None:
        self.clicks += 1
        field.fill(text)

    def choose(self, label: str, position: int) -> None:
        self.clicks += 2
        self.page.get_by_label(label, exact=True).select_option(index=position)

    def sees(self, text: str) -> None:
        found = self.page.get_by_text(re.compile(text)).filter(visible=True)
        expect(found.first).to_be_visible(timeout=120_000)

    def open_the_draft(self) -> None:
        self.link("Work on the roster")
        self.page.wait_for_selector("#roster:not([aria-busy])")


def optimise(user: User) -> None:
    user.open_the_draft()
    user.press("Optimise")
    user.sees("Finished after")


def lock_a_cell(user: User) -> None:
    user.open_the_draft()
    user.click(user.page.locator("tr[data-nurse]").nth(3).locator(".cell").nth(2))
    user.press("Lock")
    expect(user.page.locator(".cell.locked:not(.pending)")).to_have_count(1)


def print_it(user: User) -> None:
    user.open_the_draft()
    user.link("Print")
    user.page.wait_for_url("**/print/*")


def publish(user: User) -> None:
    user.open_the_draft()
    user.press("Publish")
    user.page.wait_for_url("**/publish/*")
    user.press("Publish")
    user.sees("Published, version 1")


def take_a_sick_call(user: User) -> None:
    user.click(user.page.get_by_role("link", name="Sick call: ").last)
    user.press("Record and find cover")
    user.page.wait_for_url(lambda address: "/sick/" not in address)


def approve_leave(user: User) -> None:
    user.click(user.page.get_by_role("link", name="asks for leave"))
    user.press("Approve")
    user.sees("Approved")


def enter_leave(user: User) -> None:
    user.menu("Leave")
    user.link("Add leave")
    user.choose("Nurse", 3)
    for label in ("First day", "Last day"):
        user.type(user.page.get_by_label(label), str(dt.date.today() + dt.timedelta(120)))
    user.press("Save")
    user.page.wait_for_url("**/calendar/*")


def look_up_hours(user: User) -> None:
    if (link := user.page.locator(".search-link")).is_visible():
        user.click(link)
        user.page.keyboard.type("M-09")
    else:
        user.type(user.page.locator(".site-search input"), "M-09")
    user.page.keyboard.press("Enter")
    user.click(user.page.get_by_role("link", name="M-09"))
    user.click(user.page.get_by_role("main").get_by_role("link", name="Hours"))
    user.sees("Roster by roster")


def add_a_nurse(user: User) -> None:
    user.menu("Staff")
    user.page.wait_for_selector("#staff[data-ready]")
    user.press("Add a person")
    user.page.keyboard.type("Fictional Starter")
    user.press("Save")
    user.sees("Saved|Added")


def close_a_month(user: User) -> None:
    user.menu("Staff")
    user.link("Month end")
    user.press("Sign off")
    user.sees("Signed off")


def ask_for_a_day_off(user: User) -> None:
    user.click(user.page.locator(".month a:has(.entry)").last)
    user.link("Ask for this day off")
    user.press("Ask")
    user.sees("Waiting")


def take_an_open_shift(user: User) -> None:
    user.menu("Open shifts")
    user.press("Take this shift")
    user.sees("The shift is yours|head nurse")


TASKS: dict[str, tuple[str, Callable[[User], None]]] = {
    "A nurse takes an open shift": ("nurse", take_an_open_shift),
    "Optimise the next roster": ("head_nurse", optimise),
    "Lock a cell": ("head_nurse", lock_a_cell),
    "Print the next roster": ("head_nurse", print_it),
    "Publish it": ("head_nurse", publish),
    "Record a sick call, and see who can cover": ("head_nurse", take_a_sick_call),
    "Approve a request for leave": ("head_nurse", approve_leave),
    "Enter someone's leave": ("head_nurse", enter_leave),
    "Look up someone's hours": ("head_nurse", look_up_hours),
    "Add a nurse": ("head_nurse", add_a_nurse),
    "Close a month": ("head_nurse", close_a_month),
    "A nurse asks for a day off": ("nurse", ask_for_a_day_off),
}


def _clicks(width: int, height: int, folder: Path) -> list[int]:
    from tests.support.backing import OneMachine, eventually
    from tests.support.server import Server

    clicks = []
    with Server(OneMachine(folder), "--demo") as server, sync_playwright() as playwright:
        eventually(lambda: len(server.published()) == 12)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        users = {}
        for who in ("head_nurse", "nurse"):
            page = browser.new_page(
                base_url=server.url, viewport={"width": width, "height": height}
            )
            page.goto("/accounts/login/")
            for name, value in server.logins[who].items():
                page.fill(f"[name={name}]", value)
            page.get_by_role("button", name="Sign in").click()
            page.wait_for_selector(".account")
            users[who] = User(page)
        for who, task in TASKS.values():
            user = users[who]
            user.page.goto(user.first_page)
            user.clicks = 0
            task(user)
            clicks.append(user.clicks)
    return clicks


def main() -> None:
    columns = []
    for size in DEVICES.values():
        with tempfile.TemporaryDirectory() as folder:
            columns.append(_clicks(*size, Path(folder, "demo")))
    write_page(
        "tasks",
        "Everyday tasks",
        "tasks",
        "Each task is done to its end in Chromium, from the page that follows signing in, by the "
        "labels that the pages show. The routes were chosen by a model, not by a new user. Going "
        "to a field counts as one click and choosing from a list as two. Scrolling is not counted.",
        table(["Task", *DEVICES], zip(TASKS, *columns, strict=True)),
    )


if __name__ == "__main__":
    main()
