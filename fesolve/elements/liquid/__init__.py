"""The force of a liquid on the rotor: by strip theory, or from the flow itself.

Start with `impedance`, the form in which the analyses take that force. It comes from:

- `strip`, which treats each slice of the rotor as part of an endless cylinder;
- `viscous`, which uses the Stokes flow round the real shape (`flow`, `wall` and `stokes*`).

A spinning shaft drags the liquid round, and `swirl` adds that force. `strip_swirl` finds it by strips
and `flow_swirl` on the real shape. `regime` tells laminar flow from turbulent.
"""
