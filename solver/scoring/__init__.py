"""The plain scorer: slow, simple, and the judge of every result."""
