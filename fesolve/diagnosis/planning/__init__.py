"""What to measure on a rotor, and the smallest crack that the measurement would find."""
