"""A crack's compliance, stress intensity and contact.

A compliance is the 6 × 6 matrix from the loads on the crack's section to the jump in motion across
it, in the crack's own axes and the order of `loads`.

- `compliance` gives it from the chosen source: shipped `tables`, a 3D `solution` of a short `bar`,
  `strip_compliance` or `slot_element`.
- A crack at a feature is solved in a `local_bar`: an `excerpt` of the rotor, with its `surroundings`.
  A circumferential one in a plain bar is a `ring_crack`.
- `crack_laws` turns it into one of the `breathing` laws, with the help of the faces' `contact`.
"""
