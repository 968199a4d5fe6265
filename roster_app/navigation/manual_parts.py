"""The part of the manual to which each page's question mark leads."""

from django.urls import reverse

from roster_app.navigation.place import Place

PARTS = {
    "tutorial.md": ("new_ward",),
    "head-nurses.md#find-your-way-around": ("search", "all_settings"),
    "head-nurses.md#make-the-next-roster": ("rosters", "home"),
    "head-nurses.md#check-a-roster": ("roster",),
    "head-nurses.md#check-that-nights-and-weekends-are-fair": ("fairness",),
    "head-nurses.md#enter-leave-requests-and-exceptions": (
        "section:requests",
        "new_rule",
        "edit_rule",
    ),
    "head-nurses.md#publish-a-roster": ("publish",),
    "head-nurses.md#change-or-withdraw-a-published-roster": (
        "versions",
        "compare",
        "withdraw_roster",
    ),
    "day-to-day.md#see-what-needs-you-today": ("today",),
    "day-to-day.md#record-a-sick-call": ("sick_call", "record_return"),
    "day-to-day.md#find-cover-for-a-shift": ("open_shifts",),
    "day-to-day.md#approve-a-swap": ("ward_swaps",),
    "day-to-day.md#swap-two-nurses-yourself": ("swap",),
    "day-to-day.md#confirm-a-late-finish": ("review_late_finish",),
    "nurses.md#see-your-shifts": ("my_shifts", "published"),
    "nurses.md#ask-for-leave": ("my_requests",),
    "nurses.md#swap-or-give-away-a-shift": ("my_swaps",),
    "nurses.md#take-an-extra-shift": ("my_open_shifts",),
    "nurses.md#report-a-late-finish": ("late_finish",),
    "nurses.md#check-your-hours": ("my_hours",),
    "nurses.md#choose-how-notices-reach-you": ("notices", "notice_preferences"),
    "nurses.md#add-your-shifts-to-your-calendar": ("my_feed", "ward_feed", "nurse_feed"),
    "nurses.md#change-your-language-or-phone-number": ("account",),
    "self-rostering.md#open-a-roster-for-choices": ("roster_choices",),
    "self-rostering.md#choose-your-shifts": ("my_choices", "chosen_row"),
    "hours.md#check-a-balance-of-hours": ("ward_hours",),
    "hours.md#correct-someones-hours": ("adjust_hours", "record_time"),
    "hours.md#enter-leave": ("section:leave",),
    "hours.md#answer-a-request-for-leave": ("calendar",),
    "hours.md#plan-the-years-leave": ("planner", "away_limits"),
    "hours.md#set-a-leave-entitlement": ("section:leave-kinds", "own_entitlement"),
    "hours.md#change-someones-contract-grade-or-skills": ("nurse", "grades", "section:skills"),
    "hours.md#borrow-someone-or-book-bank-staff": ("pool",),
    "hours.md#move-someone-or-share-them-between-wards": ("staff", "move_nurse"),
    "hours.md#mend-a-double-record": ("join_people",),
    "pay.md#set-up-pay": ("ward_pay", "own_rate"),
    "pay.md#pay-for-extra-hours": ("extra_shift",),
    "pay.md#close-a-month": ("month_end",),
    "pay.md#download-the-file-for-payroll": ("payroll",),
    "staffing.md#set-the-wards-staffing-standard": ("standard",),
    "staffing.md#count-the-patients": ("patients",),
    "staffing.md#work-out-how-many-people-you-need": ("staffing",),
    "spreadsheets.md#start-a-ward-from-your-past-rosters": ("learn_ward",),
    "spreadsheets.md#import-a-roster": ("import_sheet",),
    "reports.md#read-a-report": ("reports",),
    "admins.md#add-or-change-staff": ("section:nurses",),
    "admins.md#say-how-many-people-each-shift-needs": ("demand",),
    "admins.md#change-the-rules": ("section:contracts",),
    "admins.md#change-the-wards-settings": ("settings", "section:shifts", "section:holidays"),
    "admins.md#give-people-accounts": ("people", "invite_ward"),
    "admins.md#optimise-all-wards-at-once": ("all_wards",),
    "admins.md#copy-a-ward": ("import_ward",),
    "admins.md#look-after-the-hospitals-system": ("backups", "ward_log", "whole_log"),
    "privacy.md": ("access_log", "erase_person"),
    "sign-in.md": ("safeguards", "authenticator", "change_password"),
    "mail.md": ("outbox", "push_switch"),
    "api.md": ("tokens",),
}
"""Pages by their part. A page without a line takes that of its tab, or else of its entry."""

_BY_PAGE = {page: part for part, pages in PARTS.items() for page in pages}


def manual_address(place: Place) -> str:
    items = (place.tab, place.section, place.entry)
    pages = (*sorted(place.names - {"roster:*"}), *(item.page for item in items if item))
    return reverse("help") + next((_BY_PAGE[page] for page in pages if page in _BY_PAGE), "")
