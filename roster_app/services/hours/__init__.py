"""The hours account, and what an absence is worth in it."""
