"""The force of a viscous liquid on the rotor: by strip theory, or from the flow itself."""
