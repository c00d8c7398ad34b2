"""What acts on the rotor from outside: bearings and the liquid."""
