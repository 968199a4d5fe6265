"""The REST interface, under /api/v1/. It reads published versions and nothing else."""
