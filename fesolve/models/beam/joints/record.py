"""What is kept of a joint's solution in 3D."""

from dataclasses import dataclass

from fesolve.arrays import Array


@dataclass(frozen=True, eq=False)
class JointSolution:
    """A joint of unit shape, held where its piece begins, which is z = 0.

    Loads act on it at 2n + 1 ports, of six loads each. The first n are spread over the mass at the
    n stations, as inertia is. The next n act on the shaft alone there, as a bearing does. The last
    acts where the piece ends.

    Attributes:
        band: The band of each station.
        fraction: How far along that band each station is.
        flexibility: The beam's flexibility from z = 0 to each station, for loads at z = 0, as the
            shares of the piece's rings: (rings, n, 6, 6).
        excess: The flexibility between the ports in 3D, less that beam's: 6 (2n + 1) square.
        warping: ∫ ρ wᵢ·wⱼ dV, where w is what a port's load moves the solid out of plane sections.
        lacking: The lowest frequency of a mode that the beam lacks, first of those that bending,
            stretching and twisting drive, then of those with two or more nodal diameters.
        lacking_at: The station at which each of those two modes moves the most mass.
    """

    band: Array
    fraction: Array
    flexibility: Array
    excess: Array
    warping: Array
    lacking: Array
    lacking_at: Array
