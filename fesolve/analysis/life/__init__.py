"""The remaining life of a cracked rotor.

`growth` joins these steps, each of which has its module:

1. `duty` reads how the rotor is run.
2. `rotor` gives the loads on a crack over one turn, and `starts` those of a run-up.
3. `snapshots` solves those loads at a series of depths.
4. `driving` turns them into cycles of the stress intensity K.
5. `march` integrates the law of growth, once for each sample that `scatter` draws.

`readings` gives K and the vibration along the way. `statements` and `warnings` word what the life
assumes, and where it is doubtful.
"""
