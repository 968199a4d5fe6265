"""The command that says how many people a ward in a file needs."""

import argparse
import json

from roster_app.i18n import _
from solver.formats import read_model
from solver.i18n import format_number
from solver.problem import InputError
from solver.scoring import Model, score_grid
from solver.staffing import default_time_limit, establishment_of, fewest_people, people_for
from wardroster import terminal


def staffing(options: argparse.Namespace) -> int:
    if not 0 <= options.allowance < 100:
        raise InputError(_("--allowance is a percentage below 100"))
    problem = read_model(*options.files)[0].problem
    seconds = default_time_limit(problem) if options.time_limit is None else options.time_limit
    needed = fewest_people(problem, time_limit=seconds, threads=options.threads)
    bands, full_time = establishment_of(problem)
    allowance = options.allowance / 100
    arithmetic = [
        {
            "grade": grade,
            "hours_a_week": round(hours, 2),
            "needed": round(people_for(hours, full_time, allowance, is_added_on=False), 2),
            "in_post": round(in_post, 2),
        }
        for grade, hours, in_post in bands
    ]
    if options.json:
        print(json.dumps(needed.as_json() | {"arithmetic": arithmetic}))
        return int(needed.recruits is None)
    for line in arithmetic:
        sentence = _(
            "%(grade)s: %(hours_a_week)s hours a week need %(needed)s full-timers when "
            "%(percent)s%% of their time is lost, and %(in_post)s are in post.",
            **line | {"grade": line["grade"] or _("Everyone")},
            percent=format_number(options.allowance),
        )
        print(sentence)
    if needed.roster:
        model = Model(needed.problem)
        print()
        terminal.print_roster(model, needed.roster, score_grid(model, model.to_grid(needed.roster)))
    print("", *filter(None, (needed.headline, needed.reason, *needed.whom)), sep="\n")
    return int(needed.recruits is None)
