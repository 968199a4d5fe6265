"""A ward that is short on some days: the page says why, and the fix fills them."""

from roster_app.models import Role
from roster_app.services.drafts import periods
from roster_app.services.problems.scored_roster import ScoredRoster
from tests.app.conftest import fresh, make_ward, optimised, signed_in, text
from tests.app.test_conflict_fixes import act


def test_too_few_allowed_sundays_are_named_and_go_to_as_many_bank_nurses_as_it_takes():
    rules = [{"rule": "weekday_count", "weekdays": ["sun"], "most": 1, "hard": True}]
    ward = make_ward(
        nurses=20,
        contracts=[{"id": "Standard", "rules": rules}],
        demand=[{"shift": "M", "min": 12, "weekdays": ["sun"]}],
    )
    roster = periods.create_roster(ward, ward.first_start, None)
    head = signed_in("head", ward, Role.HEAD_NURSE)
    optimised(roster, head.user, look_ahead=False)
    page = text(head.get(roster.get_absolute_url()))
    assert "Morning on each Sunday of" in page
    assert "at least 4 shifts cannot be filled" in page
    assert "on a Sunday in a roster” for 20 nurses" in page
    act(head, roster, "fix", conflict=0, number=0)
    scored = ScoredRoster(fresh(roster))
    assert scored.score.hard == 0
    assert len(scored.grid) >= 22
