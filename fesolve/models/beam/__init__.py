"""A Timoshenko rotor whose crack, step and fluid terms come from 3D.

`model` is the entry, and `structure` builds the matrices in these steps:

1. `slabs` describes the plane sections along the rotor, and `nodes` places the nodes.
2. Flexibility that plane sections lack (`compliances`) comes from the `joints`, where the section
   changes; from the cracks, keyways and holes (`local`); and from the `couplings`.
3. `flexibility` integrates all of it over each element. `elements` inverts that to a stiffness, and
   `inertia` gives the mass.

`accuracy` estimates each frequency's error, and `validity` words the warnings.
"""
