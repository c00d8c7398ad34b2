"""How a fatigue crack grows: its front, the stress intensity along it, and the laws of growth."""
