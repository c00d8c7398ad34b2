"""The closed forms of the literature."""
