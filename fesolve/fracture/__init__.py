"""A crack's compliance, stress intensity and contact.

A compliance is the 6 × 6 matrix from the loads on the crack's section to the jump in motion across
it, in the crack's own axes and the order of `loads`.

- `compliance` gives it from the chosen source: shipped `tables`, a 3D `solution` of a short `bar`,
  `strip_compliance` or `slot_element`.
- `crack_laws` turns it into one of the `breathing` laws, with the help of the faces' `contact`.
"""
