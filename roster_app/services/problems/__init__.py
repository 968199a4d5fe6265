"""A roster as the engine's problem: building it, scoring it, and checking a change to it."""
