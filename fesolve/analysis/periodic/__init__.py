"""The motion of a spinning rotor whose cracks turn and breathe."""
