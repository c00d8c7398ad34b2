"""Constant matrices in place of a swirling liquid's drag, for methods that need a quadratic problem."""

import copy

from fesolve.analysis.dynamics import Dynamics


def with_constant_drag(dynamics: Dynamics) -> Dynamics:
    """The same equations, with the drag D(s) replaced by a spring, a damper and a mass.

    Those match D at s = 0, and at s = iω near the lowest modes. Their roots serve as a start for
    Newton's method. Roots without any drag would not, since swirl moves them far and creates more.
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
