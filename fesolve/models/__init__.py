"""The models of a rotor. Each is one folder, and one line in `registry.py`."""
