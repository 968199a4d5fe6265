"""Drafts: their periods, their problems, their cells and their scores."""
