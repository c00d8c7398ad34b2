"""The public functions. Each takes a case, returns a Result, and can write a results folder."""
