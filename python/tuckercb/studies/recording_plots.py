# SPDX-License-Identifier: GPL-3.0-or-later
"""A recording at a glance."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..files.recordings import Recording
from ..files.survey import survey

MOST_USERS = 8


def save_overview(recording: Recording, title: str, path: str) -> None:
    """The first users' power over antennas, subbands and time, and their correlation."""
    surveys = [survey(recording, user) for user in range(min(recording.users, MOST_USERS))]
    figure = Figure(figsize=(10, 7), layout="constrained")
    *panels, picture = figure.subplots(2, 2).ravel()
    for user, own in enumerate(surveys):
        curves = own.powers.mean((0, 1)), own.powers.mean((0, 2)), own.power_over_time
        for axes, powers, count in zip(panels, curves, (0, 0, recording.slots)):
            places = np.arange(len(powers)) * max(1, count / len(powers))
            levels = 10 * np.log10(np.maximum(powers / (own.powers.mean() or 1), 1e-6))
            axes.plot(places, levels, "." * (len(powers) <= 64) + "-", label=f"user {user}", lw=1)
    for axes, name in zip(panels, ("Antenna", "Subband", "Slot")):
        axes.set(xlabel=name, ylabel="Power over the user's mean (dB)")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.grid(alpha=0.3)
    panels[0].legend(fontsize="small", ncol=2)
    sizes = []
    for own in surveys:
        scales = np.sqrt(own.correlation.diagonal().real.clip(1e-300))
        sizes.append(abs(own.correlation) / np.outer(scales, scales))
    image = picture.imshow(np.mean(sizes, axis=0), vmin=0, vmax=1, interpolation="nearest")
    picture.set(xlabel="Antenna", ylabel="Antenna")
    figure.colorbar(image, label="Mean size of the correlation")
    figure.suptitle(f"{title}, read as {recording.stated}", size="medium", parse_math=False)
    figure.savefig(path, dpi=100)
