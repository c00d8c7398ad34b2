"""From measured vibration back to the crack."""
