"""The result of `spectrum`: the orders in measured records, or the frequencies after a tap."""

from dataclasses import replace
from pathlib import PurePath
from typing import Literal

from fesolve.results.base import IfAny, Result, Row
from fesolve.results.display.figures import Figure
from fesolve.results.display.tables import Table, listed, number, table, word
from fesolve.results.orders import (
    Orbit,
    Order,
    Spectrum,
    order_findings,
    order_table,
    probe_figures,
)
from fesolve.results.taps import (
    FittedSpectrum,
    MeasuredCurve,
    Resonance,
    ShapePoint,
    StabilisationPole,
    TapRead,
    frf_figures,
    resonance_table,
    shape_figure,
    shape_table,
    spectrum_figures,
    stabilisation_figure,
    tap_table,
)

MOST_CHANNELS_SHOWN = 24  # in the terminal
ChannelRole = Literal["x", "y", "keyphasor", "sensor", "rotating sensor", "force"]
UnitSource = Literal["file", "name", "option", "assumed"]


class ChannelRead(Row):
    """What was read of one channel.

    Attributes:
        file: The file.
        format: Its format.
        group: The run that the channel belongs to, in a file that can hold several.
        name: The channel's name.
        role: What it was taken for.
        unit: The unit in which its values were read.
        unit_source: "file" if the file states the unit, "name" if it is only the end of the
            channel's name, "option" if the user gave it, or else "assumed".
        rate_hz: The sampling rate. Like the times, it is None for a table of orders.
        samples: The number of samples, or of a table's rows.
        start_s: The time of the first sample.
        duration_s: The length of the channel.
    """

    file: str
    format: str
    group: str | None
    name: str
    role: ChannelRole
    unit: str
    unit_source: UnitSource
    rate_hz: float | None
    samples: int
    start_s: float | None
    duration_s: float | None


class SpectrumResult(Result):
    """What records hold. A tap fills `frequencies` and the fields after it, a running machine the rest.

    Attributes:
        channels: What was read: each channel with its unit, rate and length.
        speed_rpm: The measured spin, or None if there are several.
        orders: The multiples of the spin at each speed.
        orbits: The probe's path at each speed, from those orders.
        spectra: The probe's whirl between the orders too.
        frequencies: The natural frequencies that rang after a tap.
        taps: Each tap that was found, and whether it was used.
        mode_shapes: Each mode's displacement at each point, if there are several.
        frfs: Each response over the hammer's force, if that was measured.
        fitted_spectra: The spectrum of each channel, up to 16, with the fit and the noise.
        stabilisation: The poles of models of rising order.
    """

    is_calculated = False
    csv_names = ("orders", "frequencies", "taps", "mode_shapes")

    command: str = "spectrum"
    channels: list[ChannelRead] = []
    speed_rpm: float | None = None
    orders: list[Order] = []
    orbits: list[Orbit] = []
    spectra: list[Spectrum] = []
    frequencies: list[Resonance] = []
    taps: IfAny[list[TapRead]] = []
    mode_shapes: IfAny[list[ShapePoint]] = []
    frfs: IfAny[list[MeasuredCurve]] = []
    fitted_spectra: IfAny[list[FittedSpectrum]] = []
    stabilisation: IfAny[list[StabilisationPole]] = []

    def to_findings(self) -> list[str]:
        """The natural frequencies of a tap, or the largest order of a running machine."""
        if self.frequencies:
            return [f"Modes rang at {listed([row.frequency_hz for row in self.frequencies])} Hz."]
        if not self.orders:
            return ["No mode stands above the noise."]
        return order_findings(self.orders)

    def to_tables(self, brief: bool = False) -> list[Table]:
        """What was read, and then the orders or the natural frequencies."""
        orders = order_table(self.orders)
        if self.speed_rpm is not None:
            orders = replace(orders, title=f"Orders at {number(self.speed_rpm)} rpm")
        return [
            channel_table(self.channels, brief),
            orders,
            tap_table(self.taps),
            resonance_table(self.frequencies),
            shape_table(self.mode_shapes, brief),
        ]

    def to_figures(self) -> list[Figure]:
        """The probe's orbits and spectra, or a tap's fit, poles, FRFs and shapes."""
        if self.fitted_spectra:
            figures = [
                *spectrum_figures(self.fitted_spectra, self.frequencies),
                stabilisation_figure(self.stabilisation, self.frequencies),
                *frf_figures(self.frfs),
                shape_figure(self.mode_shapes, self.frequencies),
            ]
            return [figure for figure in figures if figure.traces]
        return probe_figures(self.orders, self.orbits, self.spectra, centre="mean")


def channel_table(channels: list[ChannelRead], brief: bool) -> Table:
    """What was read. `brief` shows only the first channels of many."""
    shown = channels[:MOST_CHANNELS_SHOWN] if brief else channels
    has_several_files = len({channel.file for channel in channels}) > 1
    has_offsets = len({channel.start_s for channel in channels}) > 1
    rows = []
    for channel in shown:
        cells = {
            "File": PurePath(channel.file).name if has_several_files else "",
            "Group": word(channel.group),
            "Channel": channel.name,
            "Taken as": channel.role,
            "Unit": channel.unit,
            "Unit from": channel.unit_source if channel.unit else "",
            "Rate Hz": number(channel.rate_hz, digits=6),
            "Samples": word(channel.samples),
            "Start s": number(channel.start_s) if has_offsets else "",
            "Length s": number(channel.duration_s),
        }
        rows.append(cells)
    left_out = len(channels) - len(shown)
    notes = [f"And {left_out} more, which --json lists."] if left_out else []
    formats = ", ".join(dict.fromkeys(channel.format for channel in channels))
    return table(f"Read ({formats})", rows, notes)
