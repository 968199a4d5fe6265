"""What is stored about people: handing it over, erasing it, and not keeping it too long."""
