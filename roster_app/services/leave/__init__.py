"""What bears on an answer to leave: who else is away, the ward's limits, and the cover."""
