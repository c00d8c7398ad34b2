"""The remaining life of a cracked rotor.

The `duty` says how it runs. The `rotor` gives the loads on a crack over a turn, and `starts` those
of a run-up. The `ladder` solves them at a series of depths, `driving` turns them into cycles of K,
and `march` grows the crack through those, once for each sample of the `scatter`. `growth` joins
these steps, `statements` words what they assume, and `warnings` where they are doubtful.
"""
