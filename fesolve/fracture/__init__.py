"""A crack's compliance, stress intensity, contact and growth.

A compliance is the 6 × 6 matrix from the loads on the crack's section to the jump in motion across
it, in the crack's own axes and the order of `loads`. The modules:

- `compliance` gives it from the chosen source: the shipped `tables`, a 3D `solution` of a short
  `bar`, strip theory (`strip_compliance`) or a `slot_element`.
- `surroundings` tells whether a crack stands at a feature, such as a fillet. It is then solved in a
  `local_bar`, which is an `excerpt` of the rotor.
- `ring_crack` solves a circumferential crack in a plain bar.
- `crack_laws` turns a compliance into a `breathing` law, with the help of the faces' `contact`.
- `growth` follows a crack as fatigue deepens it.
"""
