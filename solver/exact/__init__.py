"""The integer programme of a model, and its solution by CP-SAT."""
