"""A crack from the peaks that sensors read at one speed, after Bejarano 2007."""
