"""The poles of a band for models of rising order, by a method that shares nothing with the fit."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from fesolve.arrays import Array
from fesolve.signals.modal.band import Band

HIGHEST_ORDER = 12  # modes in one band
MOST_ROWS = 48  # of the Hankel matrix
EDGE = 1  # samples at each end of a decay, which the band's sharp edges spoil


@dataclass(frozen=True, eq=False)
class Stabilisation:
    """The poles of one band, in radians per sample, for models of 1, 2, 3... modes."""

    poles: list[Array]

    def orders_near(self, omega: float, tolerance: float) -> list[int]:
        """Return the orders that have a pole within `tolerance` of this frequency."""
        return [
            order
            for order, poles in enumerate(self.poles, start=1)
            if (np.abs(poles.imag - omega) < tolerance).any()
        ]


def stabilise(band: Band) -> Stabilisation:
    """Find a band's poles from the shift invariance of its decays' Hankel matrix (ESPRIT).

    The band is first turned back into time. The matrix's columns then lie in the span of the vectors
    λᵏ, whose basis U obeys U[1:] = U[:-1] Λ.
    """
    step = band.length / len(band.omegas)  # between the band's own samples, in those of the record
    basis = _signal_basis(band, step)
    poles = []
    for order in range(1, min(HIGHEST_ORDER, len(basis) - 2) + 1):
        shift = np.linalg.lstsq(basis[:-1, :order], basis[1:, :order])[0]
        roots = np.linalg.eigvals(shift) + 1e-200
        # The band's first bin has become the frequency 0, so that is added again.
        turn = np.angle(roots) % (2 * np.pi)
        poles.append((np.log(np.abs(roots)) + 1j * turn) / step + 1j * band.omegas[0])
    return Stabilisation(poles)


def _signal_basis(band: Band, step: float) -> Array:
    """Return the left singular vectors of the decays' Hankel matrix in columns, strongest first."""
    decays = fft.ifft(band.spectra / band.weights[:, None], axis=1)
    lengths = np.minimum(band.decays.lengths, band.length) / step
    rows = min(int(lengths.max() - 2 * EDGE) // 2, MOST_ROWS)
    gram = np.zeros((rows, rows), dtype=complex)
    for decay, length in zip(decays, lengths):
        kept = decay[EDGE : round(length) - EDGE]
        if len(kept) >= rows:
            columns = sliding_window_view(kept, rows, axis=0).reshape(-1, rows)
            gram += columns.T @ columns.conj()
    _, vectors = np.linalg.eigh(gram)
    return vectors[:, ::-1]
