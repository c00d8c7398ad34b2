"""A crack from the peaks that sensors read at some speeds, after Bejarano 2007."""
