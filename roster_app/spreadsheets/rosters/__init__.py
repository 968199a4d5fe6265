"""Reading a roster by its layout, without guessing, and checking the result against itself."""
