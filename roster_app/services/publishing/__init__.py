"""Making versions of a roster, and telling people of them."""
