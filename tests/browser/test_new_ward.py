"""A medical ward of 28, from an empty database to a nurse's phone. Its people are fictional."""

import datetime as dt
import re

from playwright.sync_api import expect

from tests.browser.conftest import button, expect_no_sideways_scrolling, look
from tests.browser.test_first_roster import PASSWORD, PHONE, become_first_admin, publish

MOST_SUBMISSIONS, MOST_CLICKS = 9, 60

# Typing into a field takes a click to get there, and choosing from a list takes two.
COUNT_CLICKS = """
    const count = (clicks) => sessionStorage.clicks = Number(sessionStorage.clicks ?? 0) + clicks;
    let typedInto;
    addEventListener("mousedown", () => count(1), true);
    addEventListener("input", ({ target }) => {
        if (target.matches("select")) count(2);
        else if (!target.matches("[type=checkbox], [type=radio], [type=hidden]")) {
            count(Number(target !== typedInto));
            typedInto = target;
        }
    }, true);
"""


class Effort:
    """What the user of a page has had to do."""

    def __init__(self, page):
        self.page, self.submissions = page, []
        page.add_init_script(COUNT_CLICKS)
        page.on("request", self._note)

    def _note(self, request):
        """Every post, but for those by which a page keeps itself up to date."""
        is_live = "hx-request" in request.headers and request.url.endswith(
            ("/refresh/", "/demand/")
        )
        if request.method == "POST" and not is_live:
            self.submissions.append(request.url)

    @property
    def clicks(self):
        return int(self.page.evaluate("sessionStorage.clicks"))


def staff_list():
    """As copied from a spreadsheet."""
    people = [("Manager", "Ward manager", 1), *((f"Sister {n}", "Sister", 1) for n in "ABC")]
    shares = zip("ABCDEFGHIJKLMN", [1] * 9 + [0.8] * 3 + [0.6] * 2, strict=True)
    people += [(f"Nurse {n}", "Registered nurse", share) for n, share in shares]
    people += [(f"Assistant {n}", "HCA", 1 if n <= "G" else 0.6) for n in "ABCDEFGHIJ"]
    lines = [
        f"Fictional {name}\t{1000 + n}\t{grade}\t{share}\tf{n}@example.org"
        for n, (name, grade, share) in enumerate(people)
    ]
    return "\n".join(["Name\tStaff no\tGrade\tWTE\tEmail", *lines])


def person(page, name):
    return page.locator("#staff[data-ready] tbody", has=page.locator(f"[value='Fictional {name}']"))


def arrange(page, name, kind):
    person(page, name).get_by_label("Add an arrangement").select_option(label=kind)
    return page.get_by_role("dialog")


def shifts_of(page, name):
    row = page.locator("tr[data-nurse]", has_text=f"Fictional {name}")
    duties = row.locator(".cell").evaluate_all("all => all.map(cell => cell.dataset.value)")
    return [(duty or ".")[0] for duty in duties]


def set_up_the_ward(page):
    page.get_by_label("Name").fill("Willow")
    page.get_by_label("Length of a roster").select_option("28")
    page.get_by_label("Long days and nights").check()
    start = dt.date.fromisoformat(page.get_by_label("First day").input_value())
    expect(page.get_by_label("Time zone")).to_have_value("Europe/Dublin")
    look(page, "new-ward")
    button(page, "Continue").click()

    page.get_by_label("Paste your staff list").fill(staff_list())
    button(page, "Show the preview").click()
    expect(page.get_by_text("28 people are new")).to_be_visible()
    button(arrange(page, "Manager", "Office hours"), "Done").click()
    button(arrange(page, "Nurse F", "Nights only"), "Done").click()
    dialog = arrange(page, "Nurse J", "Never on certain weekdays")
    dialog.get_by_label("Wednesday").check()
    look(page, "arrangement")
    button(dialog, "Done").click()
    dialog = arrange(page, "Assistant A", "No nights")
    dialog.get_by_label("First day").fill(str(start + dt.timedelta(14)))
    button(dialog, "Done").click()
    expect(person(page, "Nurse J")).to_contain_text("Never on Wed")
    look(page, "staff-preview")
    button(page, "Save and continue").click()

    expect(page.get_by_role("heading", level=1)).to_contain_text("shifts")
    look(page, "shifts")
    button(page, "Save and continue").click()

    for shift, needs in {"Long day": (4, 3, 1), "Night": (2, 1, 1)}.items():
        for who, count in zip(("Registered nurse", "HCA", "Of whom in charge"), needs, strict=True):
            page.get_by_label(f"{shift}, {who}, Every day").fill(str(count))
    expect(page.locator(".capacity").first).to_contain_text("805 h needed, 915 h employed")
    expect(page.locator(".capacity", has_text="In charge")).to_contain_text("161 h needed, 585 h")
    look(page, "demand")
    button(page, "Save and open the first roster").click()


def optimise_until_legal(page):
    expect(page.locator("#roster:not([aria-busy])")).to_be_visible()
    # However slow the machine, the time limit must not end the search first.
    page.get_by_text("Options").click()
    page.get_by_text("Advanced").click()
    page.get_by_label("Stop after").fill("600")
    button(page, "Optimise").click()
    is_legal = re.compile(r"penalty [\d,]+[.;]")
    finished = page.locator("#review:visible", has_text=re.compile("Finished|Stopped"))
    expect(page.locator("#progress:visible", has_text=is_legal).or_(finished).first).to_be_visible(
        timeout=240_000
    )
    # The job may end by itself at any moment, and take its Stop button with it.
    page.evaluate("""() => {
        const stop = document.querySelector("[data-command=stop]");
        stop?.dispatchEvent(new MouseEvent("mousedown"));
        stop?.click();
    }""")
    expect(finished).to_be_visible(timeout=120_000)
    expect(page.locator("#status")).to_contain_text("No rule broken")


def change_many_rows_and_the_policy(page):
    page.get_by_role("link", name="Staff", exact=True).click()
    person(page, "Sister A").get_by_label("Select").click()
    person(page, "Sister C").get_by_label("Select").click(modifiers=["Shift"])
    button(page, "Skills…").click()
    page.get_by_label("Another skill").fill("Triage")
    page.keyboard.press("Enter")
    person(page, "Assistant I").get_by_label("Share of full time").evaluate("""cell => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text", "0.5\\r\\n40\\r\\n");
        cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }""")
    expect(page.get_by_text("5 rows are not saved yet")).to_be_visible()
    look(page, "staff")
    button(page, "Save").click()
    expect(page.get_by_text("Saved 5 rows")).to_be_visible()
    expect(page.get_by_text("28 people, 25.1 full-time")).to_be_visible()
    expect(page.locator(".staff .tag", has_text="Triage")).to_have_count(3)

    page.get_by_role("link", name="Settings", exact=True).click()
    page.get_by_role("link", name="Rules and contracts").click()
    page.get_by_label("Hours of rest:").fill("10.5")
    button(page, "Save").click()
    expect(page.get_by_label("Importance: At least 10.5 hours of rest")).to_have_value("must")
    page.get_by_role("link", name="Add a rule").click()
    page.wait_for_load_state()
    page.get_by_label("Search the rules").fill("rotations")
    expect(page.locator("#catalogue li:visible")).to_have_count(1)


def test_a_ward_of_28_is_set_up_and_published_in_a_few_steps(empty, visit):
    page = visit(empty, timezone_id="Europe/Dublin")
    page.set_default_timeout(120_000)
    effort = Effort(page)
    become_first_admin(page, empty)
    set_up_the_ward(page)
    optimise_until_legal(page)
    publish(page)
    print(f"{len(effort.submissions)} submissions and {effort.clicks} clicks")
    assert 8 <= len(effort.submissions) <= MOST_SUBMISSIONS, effort.submissions
    assert 30 <= effort.clicks <= MOST_CLICKS

    expect(page.locator("tr[data-nurse]")).to_have_count(28)
    assert "".join(shifts_of(page, "Manager")).upper() == "OOOOO.." * 4
    assert set(shifts_of(page, "Nurse F")) == {"N", "."}
    assert shifts_of(page, "Nurse J")[2::7] == ["."] * 4
    assert "N" not in shifts_of(page, "Assistant A")[14:]
    look(page, "ward-of-28")

    change_many_rows_and_the_policy(page)

    page.goto("/people/new/")
    page.get_by_label("Username").fill("fern")
    page.get_by_label("Is this nurse").select_option(label="Willow: Fictional Nurse F")
    button(page, "Invite").click()
    phone = visit(empty, **PHONE)
    phone.goto(page.locator(".secret").inner_text())
    phone.get_by_label("New password", exact=True).fill(PASSWORD)
    phone.get_by_label("New password confirmation").fill(PASSWORD)
    look(phone, "set-password")
    button(phone, "Save").click()
    expect(phone.get_by_role("main")).to_contain_text("Night")
    expect_no_sideways_scrolling(phone)
