"""What a head nurse must know today."""
