"""The linear relaxation in which each nurse works a blend of whole rows.

Its prices prove a lower bound, and its blends show where the best rosters lie.
"""
