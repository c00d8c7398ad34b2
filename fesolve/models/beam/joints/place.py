"""The joints of one rotor, in SI and in their places: hinges and stretches for the elements."""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import NotInstalled, OutOfReach, SolverError
from fesolve.models.beam.compliances import NO_HINGES, NO_STRETCHES, Hinges, Stretches
from fesolve.models.beam.joints.find import find_joints
from fesolve.models.beam.joints.joint import Joint
from fesolve.models.beam.joints.record import JointSolution
from fesolve.models.beam.joints.shape import Stations, Units, unit_shape
from fesolve.models.beam.joints.store import solved_joint
from fesolve.models.beam.motions import LATERAL, PLANES, transposed
from fesolve.models.beam.slabs import HAIR, Slabs
from fesolve.models.beam.steps import step_hinges
from fesolve.structure import ALONG_X, transport

MOST_BANDS = 60  # in the piece that is solved for one joint
# A stretch keeps at least this part of its plane flexibility in shear. Far less would cost digits.
LEAST_SHEAR = 0.3

# Why a joint was not derived, as the end of a sentence.
TURNED_OFF = "beam.step_compliance is false"
NOT_INSTALLED = "Gmsh and DOLFINx are not installed"
TOO_DETAILED = f"they have more than {MOST_BANDS} faces close together"


@dataclass(frozen=True, eq=False)
class Derived:
    """A joint with its solution.

    Attributes:
        joint: The joint, in m.
        solution: That of its unit shape.
        units: What is 1 in that solution.
        z: Its stations in m. Of the two at a face, that on the heavier side is moved by 2 HAIR.
    """

    joint: Joint
    solution: JointSolution
    units: Units
    z: Array

    @property
    def load_scale(self) -> Array:
        """Six factors D that turn a flexibility c of the unit shape into D c D in SI."""
        per_length = np.repeat([1.0, 1 / self.units.length], 3)
        return per_length / np.sqrt(self.units.modulus * self.units.length)


@dataclass(frozen=True)
class Underived:
    """A joint that has no solution, and the `reason` for that."""

    joint: Joint
    reason: str


class Joints:
    """All the joints of a rotor.

    Attributes:
        derived: Those that have their flexibility from 3D.
        underived: The others. They take their steps from the table of collars, unless the case
            asks for a plain beam.
        hinges: What they add at faces.
        stretches: What they have between faces.
    """

    def __init__(self, slabs: Slabs) -> None:
        self.derived: list[Derived] = []
        self.underived: list[Underived] = []
        self.hinges = NO_HINGES
        self.stretches = NO_STRETCHES
        for joint in find_joints(slabs):
            if not slabs.case.beam.step_compliance:
                self.underived.append(Underived(joint, TURNED_OFF))
            elif len(joint.bands) > MOST_BANDS:
                self._add_from_table(slabs, joint, TOO_DETAILED)
            else:
                self._add(slabs, joint)

    def _add(self, slabs: Slabs, joint: Joint) -> None:
        try:
            solution = solved_joint(unit_shape(joint))
        except NotInstalled:
            self._add_from_table(slabs, joint, NOT_INSTALLED)
        except (OutOfReach, SolverError) as error:
            self._add_from_table(slabs, joint, str(error).rstrip("."))
        else:
            self._add_solved(slabs, joint, solution)

    def _add_from_table(self, slabs: Slabs, joint: Joint, reason: str) -> None:
        self.underived.append(Underived(joint, reason))
        self.hinges += step_hinges(slabs, joint.start, joint.stop)

    def _add_solved(self, slabs: Slabs, joint: Joint, solution: JointSolution) -> None:
        """Each gap between two stations is a hinge if they share a face, and else a stretch."""
        z = Stations(solution.band, solution.fraction).z(joint)
        is_face = np.diff(solution.band) > 0
        faces = np.flatnonzero(is_face)
        side = slabs.heavier_side(z[faces])
        heavier_stations = np.where(side > 0, faces + 1, faces)
        z_apart = z.copy()
        z_apart[heavier_stations] += 2 * HAIR * side
        derived = Derived(joint, solution, Units.of(joint), z_apart)
        self.derived.append(derived)

        def with_settings(matrices: Array) -> Array:
            return matrices if slabs.case.beam.shear else _without_shear(matrices)

        compliances, lossy = _gap_compliances(derived, z)
        # A support at a face holds the lighter side, so the hinge goes to the other.
        hinge_z = z[faces] + HAIR * side
        self.hinges += Hinges(
            hinge_z, with_settings(compliances[faces]), with_settings(lossy[faces])
        )

        starts = z[:-1][~is_face]
        stops = z[1:][~is_face]
        per_length, lossy_per_length = _spread(
            slabs, starts, stops, compliances[~is_face], lossy[~is_face]
        )
        self.stretches += Stretches(
            starts, stops, with_settings(per_length), with_settings(lossy_per_length)
        )


def _gap_compliances(derived: Derived, z: Array) -> tuple[Array, Array]:
    """The compliance in SI from each station to the next, about the middle: elastic, and lossy."""
    joint = derived.joint
    scale = derived.load_scale
    of_rings = np.diff(derived.solution.flexibility, axis=1) * np.outer(scale, scale)
    to_middle = transport((z[:-1] + z[1:]) / 2 - joint.bands[0].z0)
    loss_factors = []
    for band in joint.bands:
        loss_factors += [ring.material.loss_factor for ring in band.rings if ring.material]
    elastic = of_rings.sum(axis=0)
    lossy = np.tensordot(loss_factors, of_rings, axes=1)
    return to_middle @ elastic @ transposed(to_middle), to_middle @ lossy @ transposed(to_middle)


def _spread(
    slabs: Slabs, starts: Array, stops: Array, compliances: Array, lossy: Array
) -> tuple[Array, Array]:
    """The constant flexibility per length f that gives each stretch its compliance c.

    Over a length h, bending alone adds h³/12 f to the deflection per shear force. So f is c/h,
    less h²/12 times its bending term in its shear term.
    """
    lengths = stops - starts
    middles = (starts + stops) / 2
    least_shear = LEAST_SHEAR / slabs.rigidities(middles, slabs.slab(middles))[:, ALONG_X]
    per_length = compliances / lengths[:, None, None]
    lossy_per_length = lossy / lengths[:, None, None]
    for shift, tilt, _ in PLANES:
        before = per_length[:, shift, shift].copy()
        bending = per_length[:, tilt, tilt]
        off_centre = per_length[:, shift, tilt] ** 2 / bending  # which is bending too, not shear
        after = np.maximum(before - lengths**2 / 12 * bending, off_centre + least_shear)
        per_length[:, shift, shift] = after
        loss_factor = lossy_per_length[:, tilt, tilt] / bending
        lossy_per_length[:, shift, shift] += loss_factor * (after - before)
    return per_length, lossy_per_length


def _without_shear(matrices: Array) -> Array:
    """The 6 × 6 matrices with the rows and columns of the shear forces set to zero."""
    stripped = matrices.copy()
    stripped[:, LATERAL, :] = 0
    stripped[:, :, LATERAL] = 0
    return stripped
