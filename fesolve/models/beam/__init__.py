"""A Timoshenko rotor whose crack, step and fluid terms come from 3D."""
