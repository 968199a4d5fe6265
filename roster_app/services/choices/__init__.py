"""Self-rostering: the rounds, choosing a row, and what became of it."""
