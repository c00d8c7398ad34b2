"""The lumped rotors and closed forms of the literature."""
