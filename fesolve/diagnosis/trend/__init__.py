"""A crack's depth over a series of dates, with one place for all of them."""
