"""A ward goes from opening its rounds to a published roster, with its nurses on phones."""

from playwright.sync_api import expect

from tests.browser.conftest import button, expect_no_sideways_scrolling, look, optimise
from tests.support.server import in_django

PASSWORD = "a long enough password"
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
WARD = f"""
from roster_app.models import User
from tests.app.conftest import give_account
from tests.app.scenes import post_of, publish, roster_of, three_shifts

names = [f"{{name}} Fictional" for name in "Ann Bo Cy Di Ed Flo".split()]
demand = [{{"shift": shift, "min": 1}} for shift in "ELN"]
ward = three_shifts(nurses=names, weeks_ahead=4, demand=demand)
roster_of(ward)
publish(ward, -1, **{{names[0]: ".........EEENN", names[1]: ".NNN...LLL..EE"}})
User.objects.create_superuser("admin", password={PASSWORD!r})
for name in names[:2]:
    user = User.objects.create_user(name.split()[0], password={PASSWORD!r})
    give_account(post_of(ward, name), user)
"""


def login(name):
    return {"username": name, "password": PASSWORD}


def tap(page, brush, *days):
    page.locator(".brushes").get_by_text(brush).tap()
    for day in days:
        page.locator("button.day").nth(day).tap()


def saved(page):
    expect(page.locator("#choosing[aria-busy]")).to_have_count(0)
    return "".join(text.strip() or "?" for text in page.locator(".day .pick").all_inner_texts())


def test_from_opening_the_rounds_to_a_published_roster(empty, visit):
    in_django(empty.backing, WARD)
    head = visit(empty, login("admin"))
    head.goto("/wards/1/settings/")
    head.get_by_label("Self-rostering").select_option(index=0)
    button(head, "Save").first.click()
    head.goto("/rosters/1/")
    head.get_by_role("link", name="Open this roster for the nurses' choices").click()
    button(head, "Open for choices").click()

    ann, bo = (visit(empty, login(name), expects_errors=True, **PHONE) for name in ("Ann", "Bo"))
    for page in (ann, bo):
        page.get_by_role("link", name="You can choose your shifts").tap()
    tap(ann, "Early", 0, 2, 3, 4)
    expect(ann.locator("#sheet .message.error").first).to_contain_text("This breaks a must")
    expect_no_sideways_scrolling(ann)
    look(ann, "choices-must")
    tap(ann, "Early", 0)
    tap(ann, "Late", 7, 8, 9, 10)
    tap(ann, "Firm", 5)
    button(ann, "The other days off").tap()
    assert saved(ann) == "··EEE··LLLL···"

    # A tap in a lift, with no signal, is sent later.
    bo.context.set_offline(True)
    tap(bo, "Early", 2, 3, 4)
    expect(bo.locator("#unsent")).to_be_visible()
    bo.context.set_offline(False)
    expect(bo.locator("#unsent")).to_be_hidden()
    button(bo, "The other days off").tap()
    assert saved(bo) == "··EEE·········"

    head.reload()
    head.get_by_role("link", name="Cy Fictional").click()
    button(head, "Start from a suggestion").click()
    assert "?" not in saved(head)
    head.goto("/rosters/1/")
    expect(head.locator(".rounds")).to_contain_text("3 of 6 have answered")
    look(head, "choices-roster")
    head.get_by_role("link", name="Deadlines").click()
    button(head, "End choosing now").click()
    look(head, "choices-rounds")

    # Bo's page is still that of the first round.
    tap(bo, "Late", 7)
    expect(bo.locator("#sheet")).to_contain_text("The first round has just ended")
    ann.reload()
    look(ann, "choices-balancing")
    # Both go for one gap, and neither has seen the other do so.
    gap = next(
        day
        for day in (13, 12, 11)
        if all("E↑" in page.locator(".day").nth(day).inner_text() for page in (ann, bo))
    )
    for page in (ann, bo):
        page.locator(".brushes").get_by_text("Early").tap()
    for page in (ann, bo):
        page.locator("button.day").nth(gap).dispatch_event("click")
    assert [saved(page)[gap] for page in (ann, bo)] == ["E", "E"]
    assert sorted(page.get_by_text("filled the gap").count() for page in (ann, bo)) == [0, 1]

    button(head, "End both rounds now").click()
    expect(head.locator("main")).to_contain_text("The rounds are over")
    tap(bo, "Night", 9)
    expect(bo.locator("#sheet")).to_contain_text("has gone to your head nurse as a request")

    head.goto("/rosters/1/")
    optimise(head)
    look(head, "choices-closed")
    button(head, "Publish").click()
    expect(head.get_by_role("heading", level=1)).to_contain_text("Publish")
    button(head, "Publish").click()
    expect(head.locator("#status")).to_contain_text("Published, version 1")
    bo.goto("/me/")
    bo.get_by_role("link", name="of your 14 days").tap()
    kept = int(bo.locator(".headline").inner_text().split()[0])
    expect(bo.locator("main .rows .muted")).to_have_count(14 - kept)
    look(bo, "choices-outcome")

    ann.goto("/me/swaps/")
    ann.locator('main a[href^="/me/swaps/"]').nth(1).tap()
    ann.locator(".spans a").last.tap()
    expect_no_sideways_scrolling(ann)
    look(ann, "swap-run")
