"""Leave, sick calls and requests: asking, weighing, storing, and what they do to rosters."""
