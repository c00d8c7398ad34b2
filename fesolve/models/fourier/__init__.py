"""Harmonics of θ on the half-plane where the rotor is round, and 3D only round its cracks.

The displacement is u = u_h + Φ a. The harmonics u_h describe the whole intact rotor (`body`). Each
crack lies in a short zone (`zones`), whose 3D solution gives a few fields Φ that open the crack and
vanish at the zone's ends (`zone_solution`). Their amplitudes a are the only other unknowns (`zone`).
"""
