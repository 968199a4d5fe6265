"""Forms, in a nurse's words."""
