"""How far a rotor's critical speeds and its instability lie from the speeds at which it runs."""
