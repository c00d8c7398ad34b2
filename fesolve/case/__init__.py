"""The checked case, and the files that it is read from."""
