# SPDX-License-Identifier: GPL-3.0-or-later
"""UMa and UMi of TR 38.901 in plain NumPy, as the standard writes them. `fc` is in GHz."""

import numpy as np
from numpy import exp, log10, maximum, where

#: The distance between sites, their height, the least distance to a user, and the dBm.
SITES = {"uma": (500, 25, 35, 49), "umi": (200, 10, 10, 44)}
#: The deviation of the shadowing with a line of sight, without one, and indoors.
SHADOWING = {"uma": (4, 6, 7), "umi": (4, 7.82, 7)}
NAMES = "SF K DS ASD ASA ZSD ZSA".split()
INDOORS = "ASD-DS .4 ASA-DS .4 ASD-SF .2 DS-SF -.5 ZSD-DS -.6 ZSA-DS -.2 ZSD-ASD -.2 ZSA-ASA .5 "
CROSS_CORRELATIONS = {
    ("uma", "los"): "ASD-DS .4 ASA-DS .8 ASA-SF -.5 ASD-SF -.5 DS-SF -.4 ASA-K -.2 DS-K -.4 "
    "ZSA-SF -.8 ZSD-DS -.2 ZSD-ASD .5 ZSD-ASA -.3 ZSA-ASA .4",
    ("uma", "nlos"): "ASD-DS .4 ASA-DS .6 ASD-SF -.6 DS-SF -.4 ASD-ASA .4 ZSA-SF -.4 "
    "ZSD-DS -.5 ZSD-ASD .5 ZSA-ASD -.1",
    ("umi", "los"): "ASD-DS .5 ASA-DS .8 ASA-SF -.4 ASD-SF -.5 DS-SF -.4 ASD-ASA .4 ASD-K -.2 "
    "ASA-K -.3 DS-K -.7 SF-K .5 ZSA-DS .2 ZSD-ASD .5 ZSA-ASD .3",
    ("umi", "nlos"): "ASA-DS .4 ASA-SF -.4 DS-SF -.7 ZSD-DS -.5 ZSD-ASD .5 ZSA-ASD .5 ZSA-ASA .2",
    ("uma", "o2i"): INDOORS + "ZSD-ZSA .5",
    ("umi", "o2i"): INDOORS + "ZSD-ZSA .5",
}
#: The means and deviations of K and of log10 DS, ASD, ASA and ZSA at 6 GHz, up to Release 18.
SPREADS = {
    ("uma", "los"): ([9, -7.030, 1.147, 1.81, 0.95], [3.5, 0.66, 0.28, 0.2, 0.16]),
    ("uma", "nlos"): ([0, -6.439, 1.411, 1.870, 1.260], [0, 0.39, 0.28, 0.11, 0.16]),
    ("umi", "los"): ([9, -7.343, 1.168, 1.662, 0.645], [5, 0.38, 0.41, 0.292, 0.306]),
    ("umi", "nlos"): ([0, -7.033, 1.336, 1.742, 0.886], [0, 0.415, 0.423, 0.342, 0.351]),
    ("uma", "o2i"): ([0, -6.62, 1.25, 1.76, 1.01], [0, 0.32, 0.42, 0.16, 0.43]),
    ("umi", "o2i"): ([0, -6.62, 1.25, 1.76, 1.01], [0, 0.32, 0.42, 0.16, 0.43]),
}


def cross_correlation(scenario, state):
    result, words = np.eye(len(NAMES)), CROSS_CORRELATIONS[scenario, state].split()
    for pair, value in zip(words[::2], words[1::2]):
        row, column = map(NAMES.index, pair.split("-"))
        result[row, column] = result[column, row] = float(value)
    return result


def zenith_spread(scenario, d, h, los):
    """The mean and deviation of log10 ZSD."""
    if scenario == "uma":
        mean = -2.1 * d / 1000 - 0.01 * (h - 1.5) + where(los, 0.75, 0.9)
        return maximum(-0.5, mean), where(los, 0.4, 0.49)
    with_sight = maximum(-0.21, -14.8 * d / 1000 + 0.01 * abs(h - 10) + 0.83)
    without = maximum(-0.5, -3.1 * d / 1000 + 0.01 * maximum(h - 10, 0) + 0.2)
    return where(los, with_sight, without), 0.35 + 0 * d


def los_probability(scenario, d, h):
    if scenario == "umi":
        return where(d <= 18, 1, 18 / d + exp(-d / 36) * (1 - 18 / d))
    high = (maximum(h - 13, 0) / 10) ** 1.5 * 5 / 4 * (d / 100) ** 3 * exp(-d / 150)
    return where(d <= 18, 1, (18 / d + exp(-d / 63) * (1 - 18 / d)) * (1 + high))


def path_loss(scenario, fc, d, h, los, environment=1):
    mast = SITES[scenario][1]
    d3, bp = np.hypot(d, mast - h), 4 * (mast - environment) * (h - environment) * fc / 0.3
    bend = log10(bp**2 + (mast - h) ** 2)
    if scenario == "uma":
        near, far = 28 + 22 * log10(d3), 28 + 40 * log10(d3) - 9 * bend
        blocked = 13.54 + 39.08 * log10(d3) + 20 * log10(fc) - 0.6 * (h - 1.5)
    else:
        near, far = 32.4 + 21 * log10(d3), 32.4 + 40 * log10(d3) - 9.5 * bend
        blocked = 35.3 * log10(d3) + 22.4 + 21.3 * log10(fc) - 0.3 * (h - 1.5)
    clear = where(d <= bp, near, far) + 20 * log10(fc)
    return where(los, clear, maximum(clear, blocked))


def wall_losses(fc):
    """Of the low-loss and the high-loss model."""
    glass, coated, concrete = 10 ** -(np.array([2 + 0.2 * fc, 23 + 0.3 * fc, 5 + 4 * fc]) / 10)
    return 5 - 10 * log10([0.3 * glass + 0.7 * concrete, 0.7 * coated + 0.3 * concrete])


def antenna_gain(azimuth, zenith, elements, tilt):
    """In dBi, of a column of elements."""
    across = 12 * (((azimuth + 180) % 360 - 180) / 65) ** 2
    element = 8 - np.minimum(across + 12 * ((zenith - 90) / 65) ** 2, 30)
    step = np.pi * (np.cos(np.radians(zenith)) - np.cos(np.radians(90 + tilt)))
    field = sum(exp(1j * step * row) for row in range(elements))
    return element + 10 * log10(abs(field) ** 2 / elements)


def network(random, scenario, fc, users, indoor, elements, tilt):
    """Users around one site of an endless grid. Each hears the 57 cells of its nearest sites,
    as with wrap-around, and takes the strongest. Walls are left out, being the same for all."""
    spacing, mast, least, _ = SITES[scenario]
    a, b = np.mgrid[-3:4, -3:4].reshape(2, -1)
    sites = spacing * (a + b * exp(1j * np.pi / 3))
    places = spacing * (random.random(users) + random.random(users) * exp(1j * np.pi / 3))
    offsets = places[:, None] - sites
    offsets = np.take_along_axis(offsets, np.argsort(abs(offsets))[:, :19], 1)
    h = 1.5 + 3 * indoor * random.integers(0, random.integers(4, 9, (users, 1)))
    inside = indoor * 25 * random.random((2, users, 1)).min(0)
    kept = abs(offsets[:, 0]) - inside[:, 0] >= least
    offsets, h, inside = offsets[kept], h[kept], inside[kept]
    d = abs(offsets)
    los = random.random(d.shape) < los_probability(scenario, d - inside, h)
    deviation = SHADOWING[scenario][2] if indoor else where(los, *SHADOWING[scenario][:2])
    shadowing = deviation * random.standard_normal(d.shape)
    zenith = 90 + np.degrees(np.arctan2(mast - h, d))
    gains = np.hstack(
        [
            antenna_gain(np.angle(offsets, deg=True) - bearing, zenith, elements, tilt)
            + shadowing
            - path_loss(scenario, fc, d, h, los)
            for bearing in (0, 120, 240)
        ]
    )
    best, site = gains.max(1), (np.arange(len(d)), gains.argmax(1) % 19)
    others = np.sum(10 ** (gains / 10), 1) - 10 ** (best / 10)
    served = {"distance": d[site], "line_of_sight": los[site], "shadowing": shadowing[site]}
    return {**served, "height": h[:, 0], "sir": best - 10 * log10(others)}
