"""Changing drafts: their periods and cells, the optimiser's jobs, and audited changes."""
