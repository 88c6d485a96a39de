# SPDX-License-Identifier: GPL-3.0-or-later
"""One pass over a recording, which gathers what its check and its pictures need."""

from dataclasses import dataclass

import numpy as np

from .measures import spatial_signature, unit_rows
from .recordings import Recording

#: The most points of the power over time, and about the most rows in a correlation.
TIME_POINTS, CORRELATION_ROWS = 512, 4096
#: The most slots and antennas in a series, and about the most values in the first slots.
SERIES_SLOTS, SERIES_ANTENNAS, FIRST_VALUES = 4096, 16, 2**17


@dataclass
class Survey:
    """Of one user. Values that are not finite count as zero."""

    #: The mean over the slots, for each receiver, subband and antenna.
    powers: np.ndarray
    #: For each antenna, whether it is ever finite.
    is_finite: np.ndarray
    power_over_time: np.ndarray
    #: The mean of the rows at unit norm, and of their outer products.
    mean: np.ndarray
    correlation: np.ndarray
    #: The part of largest size, and how often it occurs.
    peak: float
    peak_count: int
    #: Rows from all over the recording that are not zero.
    sample: np.ndarray
    #: As (slot, receiver, subband, antenna), without those that are empty.
    first_slots: np.ndarray
    #: Of the first drop, each slot's `spatial_signature`.
    series: np.ndarray


def survey(recording: Recording, user: int) -> Survey:
    antennas, points = recording.antennas, min(TIME_POINTS, recording.slots)
    powers = np.zeros((recording.receivers, recording.subbands, antennas))
    is_finite, over_time = np.zeros(antennas, bool), np.zeros((2, points))
    peak, peak_count, start, samples = 0.0, 0, 0, []
    most_rows = min(CORRELATION_ROWS, 2**18 // antennas)
    share = most_rows / (recording.slots * recording.receivers * recording.subbands)
    random = np.random.default_rng(0)
    length = min(recording.slots // recording.drops, SERIES_SLOTS)
    series, first_slots = [], np.zeros((0, *powers.shape))
    for chunk in recording.chunks(user):
        finite = np.isfinite(chunk)
        is_finite |= finite.any(axis=(0, 1, 2))
        chunk = np.where(finite, chunk, 0)
        parts = np.stack([chunk.real, chunk.imag]).ravel()
        largest = float(parts[abs(parts).argmax()])
        if abs(largest) > abs(peak):
            peak, peak_count = largest, 0
        peak_count += np.count_nonzero(parts == peak)
        with np.errstate(over="ignore"):
            squares = np.minimum(abs(chunk) ** 2, 1e290)
        powers += squares.sum(axis=0) / recording.slots
        places = (start + np.arange(len(chunk))) * points // recording.slots
        np.add.at(over_time[0], places, squares.mean((1, 2, 3)))
        np.add.at(over_time[1], places, 1)
        if start < length:
            rows = chunk.reshape(len(chunk), -1, antennas)[: length - start]
            series.append(spatial_signature(rows[..., :SERIES_ANTENNAS]))
        if first_slots.size < FIRST_VALUES:
            first_slots = np.concatenate([first_slots, chunk[chunk.any((1, 2, 3))]])
        start += len(chunk)
        rows = chunk.reshape(-1, antennas)
        samples.append(rows[(random.random(len(rows)) < share) & rows.any(axis=1)])
    sample = np.concatenate(samples)
    units = unit_rows(sample)
    count = max(1, len(units))
    return Survey(
        powers,
        is_finite,
        over_time[0] / over_time[1],
        units.sum(axis=0) / count,
        units.T @ units.conj() / count,
        peak,
        peak_count,
        sample,
        first_slots,
        np.concatenate(series),
    )
