"""Jobs for the optimiser: asking for them, running them, and using their results."""
