"""Everything that the application does. Views, the API and tasks are thin callers of these."""
