"""How a fatigue crack grows: its front, the stress intensity along it, and the laws of growth.

`growing.GrowingCrack` is what the life analysis asks of a crack, and `choice` picks one of four:

| Front                  | In a plain bar  | At a fillet, a groove, a keyway or a disc |
|------------------------|-----------------|-------------------------------------------|
| Straight or elliptical | `surface_crack` | `notched`, solved by `front_in_place`     |
| Circumferential        | `ring`          | `notched`, solved by `ring_in_place`      |

`quarter` makes the `surface_table` of a plain bar, and `release` turns a 3D solution into K.
`rainflow` counts the cycles, `laws` gives their growth, and `ligament` the stress on what is left.
"""
