# SPDX-License-Identifier: GPL-3.0-or-later
"""Scores channels of Sionna's urban macro model in the process that makes them.

In a venv, from the checkout:  pip install . sionna-no-rt && python examples/sionna_channels.py
"""

import torch
import tuckercb
from sionna.phy import channel, config
from sionna.phy.channel import tr38901

CARRIER, SLOT, DROPS, USERS, SLOTS = 2e9, 5e-3, 3, 4, 129

config.seed = 1
panel = tr38901.PanelArray(2, 8, "dual", "cross", "38.901", CARRIER)
antenna = tr38901.PanelArray(1, 1, "single", "V", "omni", CARRIER)
model = tr38901.UMa(CARRIER, "low", antenna, panel, "downlink", enable_pathloss=False)
model.set_topology(
    *channel.gen_single_sector_topology(
        DROPS, USERS, "uma", min_ut_velocity=0.8, max_ut_velocity=0.9
    )
)
H = channel.cir_to_ofdm_channel(720e3 * torch.arange(13), *model(SLOTS, 1 / SLOT))

print(
    tuckercb.evaluate(
        H.cpu(),
        axes="sionna",
        array="ura:8x2x2",
        schemes=["etype2:8", "tdc-track"],
        bits=32,
        period=[1, 8],
        estimation_snr=20,
        delay=1,
        predict=True,
        codebooks=1,
    )
)
