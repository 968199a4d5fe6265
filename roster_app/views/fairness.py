"""Nights, weekends, holidays and granted requests for each nurse, over this and earlier rosters."""

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy

from roster_app.access import SignedInRequest, page
from roster_app.models import Role, Roster
from roster_app.services.problems import burdens
from roster_app.services.problems.scored_roster import ScoredRoster

MEASURES = {
    "nights": gettext_lazy("Nights"),
    "weekends": gettext_lazy("Weekend days"),
    "holidays": gettext_lazy("Public holidays"),
    "granted": gettext_lazy("Requests granted"),
}


@page(Role.HEAD_NURSE, "GET")
def fairness(request: SignedInRequest, roster: Roster) -> HttpResponse:
    scored = ScoredRoster(roster)
    versions = burdens.earlier_totals(roster)
    counts = [
        {
            measure: (
                sum(v.get(str(nurse.pk), {}).get(measure, 0) for v in versions),
                getattr(totals, measure),
            )
            for measure in (*MEASURES, "requests")
        }
        for nurse, totals in zip(scored.compiled.nurses, scored.totals, strict=True)
    ]
    longest = {measure: max(sum(row[measure]) for row in counts) or 1 for measure in MEASURES}
    has_holidays = any(sum(row["holidays"]) for row in counts)
    measures = [measure for measure in MEASURES if has_holidays or measure != "holidays"]
    rows = [
        {
            "nurse": nurse,
            "percent": round(100 * share),
            "bars": [
                {
                    "earlier": 100 * row[measure][0] // longest[measure],
                    "now": 100 * row[measure][1] // longest[measure],
                    "parts": row[measure],
                    "total": sum(row[measure]),
                    "of": sum(row["requests"]) if measure == "granted" else None,
                }
                for measure in measures
            ],
        }
        for nurse, share, row in zip(
            scored.compiled.nurses, scored.compiled.shares, counts, strict=True
        )
    ]
    context = {
        "ward": roster.ward,
        "roster": roster,
        "rows": rows,
        "measures": [MEASURES[measure] for measure in measures],
        "earlier": len(versions),
    }
    return render(request, "roster/fairness.html", context)
