"""What is entered into the hours account: real times, late finishes and adjustments."""
