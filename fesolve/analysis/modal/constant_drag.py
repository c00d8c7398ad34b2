"""Constant matrices in place of a swirling liquid's drag, for methods that need a quadratic problem."""

import copy

from fesolve.analysis.dynamics import Dynamics


def with_constant_drag(dynamics: Dynamics) -> Dynamics:
    """The same equations, with the parabola in s through the drag at 0 and near the lowest modes.

    Swirl moves the roots too far, and creates some, for those without any drag to be a start.
    """
    lowest = dynamics.system.lowest_frequency
    omega = lowest + dynamics.speed if dynamics.turning else max(lowest, dynamics.speed / 2)
    steady = dynamics.drag(0j).real
    moving = dynamics.drag(1j * omega)

    constant = copy.copy(dynamics)
    constant.K = dynamics.K + steady
    constant.C = dynamics.C + moving.imag / omega
    constant.M = dynamics.M + (steady - moving.real) / omega**2
    constant.has_drag = False
    constant.has_swirl = False
    return constant
