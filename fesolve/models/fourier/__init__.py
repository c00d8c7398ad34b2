"""Harmonics of θ on the half-plane where the rotor is round, and 3D only round its cracks.

The displacement is u = u_h + Φ a. The harmonics u_h describe the whole intact rotor (`body`). Each
crack lies in a short zone (`zones`), whose 3D solution gives a few fields Φ that open the crack and
vanish at the zone's ends (`zone_solution`). Their amplitudes a are the only other unknowns (`zone`).

Some words recur in these modules:

- A *family* is the cosine or the sine half of one harmonic m (`space`).
- U, V and W are a family's radial, circumferential and axial amplitudes at a point (r, z).
- A *recess* is a keyway or a hole. It lies in a zone, as a crack does.
- An *interface* is a section through which loads enter a zone (`interfaces`).
- A *station* is an interface along a keyway, and a *bay* is the length between two interfaces.
- A *way* is one of a zone's fields Φ: one way in which its cracks or recesses give under load.

To follow a calculation, start at `model` and go on to `survey`, `discretisation` and `structure`.
"""
