"""The one description of a rotor that every model and analysis reads."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import model_validator

from fesolve.case.consistency import check_consistency
from fesolve.case.drawing import rotor_figure
from fesolve.case.drawn import check_drawn, with_drawn_tables, without_drawn_tables
from fesolve.case.overrides import with_overrides
from fesolve.errors import InputError
from fesolve.parts.tables import FORMAT, CaseTables
from fesolve.results.display import notebook


class Case(CaseTables):
    """A rotor with its supports, cracks, liquid and loads: frozen data in SI units.

    Its fields are the tables of the case file. Give each table as a dict or as its class, and a
    table that may be repeated as a list of those. `load_case` reads a case from a file.

    Attributes:
        format: The version of the case format, which is 1.
        name: A title for results.
        orientation: "horizontal", with weight along +x; or "vertical", with z down and no weight.
        prestress: Whether steady forces along z stiffen or soften the shaft. A vertical rotor then
            has its weight, less buoyancy, along z.
        material: The `Material` of all that has none of its own, or a built-in one's name.
        geometry: The `Geometry` file, in place of `shaft`. What is recognised in it is added to
            `shaft` and the tables that follow.
        shaft: Each `Segment`, in order from z = 0.
        disc: Each `Disc`.
        sleeve: Each `Sleeve`.
        fillet: Each `Fillet`.
        groove: Each `Groove`.
        keyway: Each `Keyway`.
        hole: Each `Hole`.
        support: Each `Support`. With none, the rotor is free.
        seal: Each annular seal, as a dict.
        coupling: Each flexible coupling, as a dict.
        crack: Each `Crack`.
        fluid: The `Fluid` round the rotor. With none, it is dry.
        unbalance: Each `Unbalance`.
        force: Each `Force`.
        moment: Each `Moment`.
        sensor: Each `Sensor`.
        fatigue: The `Fatigue` of the metal, by which `life` grows the cracks.
        duty: Each `Duty`: the speeds and the starts of which that life is made.
        lumped: A `Laval` rotor, in place of material, shaft, discs, supports and fluid.
        harmonic: The `Harmonic` range of a response curve.
        mesh: The `MeshSettings` of the 3D models.
        beam: The `BeamSettings` of the beam model.
        calibration: The uncertainty of the values that `calibrate` has fitted.

    Raises:
        InputError: For the first value that is not accepted, or that does not fit the others.

    Example:
        >>> import fesolve
        >>> case = fesolve.Case(
        ...     material="steel",
        ...     shaft=[{"length": "600 mm", "diameter": "20 mm"}],
        ...     support=[{"position": 0, "kind": "clamped"}],
        ... )
        >>> case.length
        0.6
    """

    def to_dict(self) -> dict[str, Any]:
        """Give the case as plain data in SI units, without the keys that are at their defaults.

        Returns:
            Tables that can be written as TOML or JSON. `Case(**case.to_dict())` equals the case.
        """
        tables = self.model_dump(mode="json", exclude_defaults=True)
        return {"format": FORMAT} | without_drawn_tables(self, tables)

    def with_values(self, values: Mapping[str, Any]) -> "Case":
        """Make a changed copy.

        Args:
            values: New values by dotted path, as `load_case` takes them.

        Returns:
            The new case, checked afresh.

        Raises:
            InputError: If a path is unknown, removes what is absent, or leaves an invalid case.

        Example:
            >>> import fesolve
            >>> case = fesolve.load_case("overhung-in-oil")
            >>> dry = case.with_values({"fluid": None, "crack.0.depth": "6 mm"})
            >>> dry.fluid, dry.crack[0].depth
            (None, 0.006)
        """
        return Case(**with_overrides(self.to_dict(), values))

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the rotor to scale, with its supports, cracks, liquid, loads and sensors.

        Args:
            ax: Matplotlib axes to draw on. By default it gets a figure of its own.

        Returns:
            The Matplotlib figure. Its `savefig` writes PDF, SVG or PNG.

        Raises:
            InputError: If the rotor is a `lumped` one, which has no shape.

        Example:
            >>> import fesolve
            >>> fesolve.load_case("overhung-in-oil").plot().savefig("rotor.pdf")
        """
        from fesolve.results.display.plotting import plot_figure

        if self.lumped:
            raise InputError("has no shape to draw. Describe the rotor by [[shaft]].", "lumped")
        return plot_figure(rotor_figure(self), ax)

    def _repr_html_(self) -> str:
        if self.lumped:
            values = self.lumped.model_dump(exclude_defaults=True)
            body = notebook.facts_line({key: str(value) for key, value in values.items()})
        else:
            body = notebook.image(self.plot().to_png(), "The rotor, drawn to scale")
        return notebook.heading(self.name) + body

    @classmethod
    def _complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        return super()._complete(with_drawn_tables(values) if "geometry" in values else values)

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        check_drawn(self)
        check_consistency(self)
        return self
