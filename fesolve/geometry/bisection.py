"""Bisection, without SciPy: checking a case must not wait for that to load."""

from collections.abc import Callable


def last_inside(
    is_inside: Callable[[float], bool], inside: float, outside: float, steps: int
) -> float:
    """Find where a region ends, between a value that is `inside` it and one that is `outside`.

    The interval is halved `steps` times, and the result is its end that lies inside.
    """
    for _ in range(steps):
        middle = (inside + outside) / 2
        if is_inside(middle):
            inside = middle
        else:
            outside = middle
    return inside
