"""The force of a liquid on the rotor: by strip theory, or from the flow itself."""
