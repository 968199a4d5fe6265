"""The linear relaxation in which each nurse works a convex combination of whole rows.

Its duals prove a lower bound, and its solutions show where the best rosters lie.
"""
