"""Learning a ward from its past rosters: rosters in, proposals with their evidence out.

`past` joins the sheets, and `codes` says what their codes mean. From the resulting `History`,
`ward.learn` proposes people, demand, sequences, rules and habits, and `ward.to_problem` makes a
ward file of those that are accepted. A day of absence is no evidence for anything.
"""
