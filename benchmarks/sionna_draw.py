# SPDX-License-Identifier: GPL-3.0-or-later
"""Sionna's half of `sionna_uma`, for a Python that has Sionna and may lack this module.

Each line of input is a job in JSON. The answer is its wall and CPU seconds, without the saving.
"""

import json
import os
import sys
import time
from typing import Any, Optional

import numpy as np
import torch
from sionna.phy import channel, config
from sionna.phy.channel import tr38901

CARRIER, SLOT = 2e9, 5e-3


def draw(model: Any, users: int, slots: int, speed: float, indoor: float) -> Any:
    """One drop, as (user, slot, subband, antenna) with Sionna's order of the antennas."""
    velocity = {"min_ut_velocity": speed / 3.6, "max_ut_velocity": speed / 3.6}
    model.set_topology(
        *channel.gen_single_sector_topology(1, users, "uma", indoor_probability=indoor, **velocity)
    )
    frequencies = 720e3 * (torch.arange(13) - 6)
    H = channel.cir_to_ofdm_channel(frequencies, *model(slots, 1 / SLOT), normalize=True)
    return H[0, :, 0, 0].permute(0, 2, 3, 1)


def serve(model: Any, drops: int, path: Optional[str], **sizes: Any) -> list[float]:
    model.reset_topology()
    wall, cpu = time.perf_counter(), time.process_time()
    drawn = [draw(model, **sizes) for _ in range(drops)]
    seconds = [time.perf_counter() - wall, time.process_time() - cpu]
    if path:
        np.save(path, torch.stack(drawn).numpy())
    return seconds


def main() -> None:
    config.seed = int(sys.argv[1])
    torch.set_num_threads(len(os.sched_getaffinity(0)))
    panel = tr38901.PanelArray(2, 8, "dual", "cross", "38.901", CARRIER)
    antenna = tr38901.PanelArray(1, 1, "single", "V", "omni", CARRIER)
    version = {"18": "16.1", "19": "19.2"}[sys.argv[2]]
    model = tr38901.UMa(
        CARRIER, "low", antenna, panel, "downlink", enable_pathloss=False, spec_version=version
    )
    with torch.inference_mode():
        for line in sys.stdin:
            print(json.dumps(serve(model, **json.loads(line))), flush=True)


if __name__ == "__main__":
    main()
