"""What all results share: their common fields, their JSON, and how a saved one finds its class."""

import copy
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self, TypeVar

from pydantic import BaseModel, ConfigDict, PrivateAttr, ValidationInfo, model_validator

from fesolve.errors import InputError, choose
from fesolve.results.display import notebook
from fesolve.results.display.figures import Figure, as_name, by_name
from fesolve.results.display.frames import tidy_lines
from fesolve.results.display.tables import Table
from fesolve.results.display.text import table_text
from fesolve.results.views import ModeShape, Views

FORMAT = 1
# The lines of a CSV file, from its header on.
Sheet = Sequence[Sequence[Any]]

_T = TypeVar("_T")
_LEFT_OUT_IF_EMPTY = object()
# Marks a field that the JSON leaves out while it is None or an empty list.
IfAny = Annotated[_T, _LEFT_OUT_IF_EMPTY]

# Each command's class of result. A class enters itself here when it is defined.
RESULT_CLASSES: dict[str, type["Result"]] = {}
# The command under which `released.py` enters the class that takes any field of format 1.
ANY_COMMAND = ""
# The context in which saved data are validated.
_SAVED = "saved data"


class Row(BaseModel):
    """One line of a result's table. It is built with keywords, and refuses any that it lacks."""

    # Pydantic 2.9 would warn of each field whose name starts with "model_".
    model_config = ConfigDict(
        frozen=True, defer_build=True, extra="forbid", protected_namespaces=()
    )

    @model_validator(mode="before")
    @classmethod
    def _skip_later_fields(cls, data: Any, info: ValidationInfo) -> Any:
        """Let a file open although a later version has added fields to it."""
        if info.context == _SAVED and isinstance(data, dict):
            known = cls.model_fields
            return {name: value for name, value in data.items() if name in known}
        return data

    def to_columns(self) -> dict[str, Any]:
        """Its values in a CSV file or a data frame: its fields, and any that follow from them."""
        return self.model_dump()


class Result(Row):
    """The outcome of a command. Each command returns a subclass that has its own fields.

    A field's name ends in its unit, and is its key in the JSON. A field that belongs to another
    command reads as None, or as an empty list.

    Attributes:
        format: The version of the JSON's layout.
        command: The command that gave the result, such as "modal".
        case: The tables of the case that was solved, in SI units.
        versions: The version of each library that took part.
        warnings: Why the numbers may not be what they seem. Read these first.

    Example:
        >>> import fesolve
        >>> result = fesolve.check("starter")
        >>> isinstance(result, fesolve.Result), result.command, result.length_m, result.modes
        (True, 'check', 0.6, [])
        >>> fesolve.Result.model_validate_json(result.to_json()) == result
        True
    """

    # Whether the numbers come from a model alone, and none from a measurement.
    is_calculated: ClassVar[bool] = True
    # Every name that `to_csv_files` may give. A field of rows needs only to be named here.
    csv_names: ClassVar[tuple[str, ...]] = ()

    format: int = FORMAT
    command: str
    case: dict[str, Any] = {}
    versions: dict[str, str] = {}
    warnings: list[str] = []

    _views: Views = PrivateAttr(default_factory=Views)

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        command = cls.model_fields["command"].default
        if isinstance(command, str):
            RESULT_CLASSES.setdefault(command, cls)

    @model_validator(mode="wrap")
    @classmethod
    def _as_own_class(cls, data: Any, validate: Any) -> Any:
        """Make `Result.model_validate` and its JSON twin give the command's own class."""
        if cls is Result and isinstance(data, dict):
            return _class_for(data).model_validate(data, context=_SAVED)
        return validate(data)

    # Type checkers must not see these two, or they would accept any field on any result.
    if not TYPE_CHECKING:

        def __new__(cls, /, **fields):
            """Make a plain `Result(...)` an instance of the class that its fields fit."""
            return super().__new__(_class_for(fields) if cls is Result else cls)

        def __getattr__(self, name):
            """Give the default of a released field that belongs to another command."""
            released = RESULT_CLASSES[ANY_COMMAND].model_fields
            if name in released:
                return copy.copy(released[name].default)
            return super().__getattr__(name)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy, with the fields in `update` changed. A field that no result has is refused."""
        if update and not update.keys() <= type(self).model_fields.keys():
            widened: Any = Result(**(filled_fields(self) | dict(update)))
            return widened.model_copy(deep=deep)
        return super().model_copy(update=update, deep=deep)

    def to_dict(self) -> dict[str, Any]:
        """The fields that the command filled, as plain data."""
        return self.model_dump(mode="json", include=set(filled_fields(self)))

    def to_json(self) -> str:
        """`to_dict` as one line of JSON, which is what `--json` prints."""
        return json.dumps(self.to_dict(), allow_nan=False)

    def to_findings(self) -> list[str]:
        """What was found, in a few plain sentences. The report opens with them."""
        return []

    def to_facts(self) -> dict[str, str]:
        """The single values as text, each under its title. Blank ones are not shown."""
        return {}

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The tables of text. `brief` leaves out what would fill a terminal."""
        return []

    def to_figures(self) -> list[Figure]:
        """The figures that follow from its fields, from the one that says most."""
        return []

    def to_csv_files(self) -> dict[str, Sheet]:
        """The lines of each CSV file, by its name without ".csv". An empty one is not written."""
        sheets: dict[str, Sheet] = {}
        for name, value in self:
            if name in self.csv_names and holds_rows(value):
                rows = [row.to_columns() for row in value]
                sheets[name] = [list(rows[0]), *(list(row.values()) for row in rows)]
        return sheets

    def frame(self, name: str) -> Any:
        """One of the result's tables as a pandas DataFrame, with one value in each cell.

        A table of curves has a row for each point. An interval has the columns `…_low` and `…_high`.

        Args:
            name: A field that holds rows, such as "modes", or "table" for a sweep's table.

        Raises:
            InputError: If the result has no such rows.
        """
        import pandas

        names = [field for field, value in self if holds_rows(value)]
        table = getattr(self, "table", None)
        if table:
            names.append("table")
        name = choose(name, names, "name")
        if table and name == "table":
            # The folder may have moved since the table's path was saved.
            typed = self._views.file("table.parquet", Path(table).parent)
            if typed.exists():
                return pandas.read_parquet(typed)
            return pandas.read_csv(typed.with_suffix(".csv"))
        lines = []
        for row in getattr(self, name):
            lines += tidy_lines(row.to_columns())
        return pandas.DataFrame(lines)

    @property
    def figures(self) -> list[str]:
        """The names that `plot` takes."""
        return [*all_figures(self), *self._views.picture_names(self)]

    def plot(self, name: str | None = None, *, ax: Any = None, label: str = "") -> Any:
        """Draw one of the result's figures with Matplotlib.

        Args:
            name: One of `figures`. By default the first.
            ax: Matplotlib axes to draw on. By default it gets a figure of its own. Curves that
                are on them already stay, and the new ones get other colours and dashes.
            label: What the legend calls this result's curves, to tell them from another's.

        Returns:
            The Matplotlib figure. Its `savefig` writes PDF, SVG or PNG.

        Raises:
            InputError: If the result has no such figure.
        """
        from fesolve.results.display.plotting import plot_figure

        figures = all_figures(self)
        names = [*figures, *self._views.picture_names(self)]
        if not names:
            raise InputError(f"This result of `{self.command}` has no figure.")
        name = names[0] if name is None else choose(as_name(str(name)), names, "name")
        if name in figures:
            return plot_figure(figures[name].labelled(str(label)), ax)
        return self._views.picture(self, name, ax)

    @property
    def shapes(self) -> list[ModeShape]:
        """For each of the `modes`, the arrays `x`, `y`, `axial` and `twist` over `z`."""
        return self._views.shapes(self)

    def field(self, mode: int | str | None = None) -> Any:
        """The whole rotor in one motion, as a PyVista mesh.

        Args:
            mode: A mode's number, from 1; or "response", or the static "displacement". By default
                the first motion that is not rigid.

        Returns:
            An unstructured grid in m, with `displacement` and `displacement_imag` at its points,
            and in a 3D model `von_mises` in Pa. A mode's largest displacement is 1 m.

        Raises:
            InputError: If the result has no such motion, or PyVista is not installed.
        """
        return self._views.field(self, mode)

    def __str__(self) -> str:
        """The findings, the warnings, the single values and the main tables, as plain text."""
        opening = [
            self._heading(),
            *self.to_findings(),
            *(f"Warning: {warning}" for warning in self.warnings),
        ]
        facts = [f"{title}: {text}" for title, text in self.to_facts().items() if text]
        tables = [table_text(table) for table in self.to_tables(brief=True) if table.rows]
        return "\n\n".join(filter(None, ["\n".join(opening), "\n".join(facts), *tables]))

    def _heading(self) -> str:
        return f"{self.case.get('name', 'Rotor')}: {self.command}"

    def _repr_html_(self) -> str:
        parts = [
            notebook.heading(self._heading()),
            notebook.paragraphs(self.to_findings()),
            notebook.paragraphs(self.warnings, notebook.WARNING_STYLE),
            notebook.facts_line(self.to_facts()),
            *map(notebook.table_html, self.to_tables(brief=True)),
            notebook.facts_line({"Figures for plot(name)": ", ".join(self.figures)}),
        ]
        return "".join(parts)


def all_figures(result: Result) -> dict[str, Figure]:
    """A result's own figures and those of its views, by name."""
    return by_name(result._views.figures(result))


def attach_views(result: Result, views: Views) -> None:
    """Give a result the `views` that its command or its folder can offer."""
    result._views = views


def holds_rows(value: Any) -> bool:
    """Whether a field's value is a list of one row or more."""
    return isinstance(value, list) and len(value) > 0 and isinstance(value[0], Row)


def filled_fields(result: Result) -> dict[str, Any]:
    """The fields that go into the JSON: the common ones, and those that were given."""
    names = {"format", "command", "case", "warnings", *result.model_fields_set}
    filled = {}
    for name, field in type(result).model_fields.items():
        value = getattr(result, name)
        is_empty = value is None or value == []
        is_left_out = is_empty and _LEFT_OUT_IF_EMPTY in field.metadata
        if name in names and not is_left_out:
            filled[name] = value
    return filled


def _class_for(fields: Mapping[str, Any]) -> type[Result]:
    """The command's own class if the fields fit it, or else the one that takes any mixture."""
    general = RESULT_CLASSES[ANY_COMMAND]
    own = RESULT_CLASSES.get(str(fields.get("command")), general)
    required = {name for name, field in own.model_fields.items() if field.is_required()}
    foreign = general.model_fields.keys() - own.model_fields.keys()
    if required <= fields.keys() and foreign.isdisjoint(fields):
        return own
    return general
