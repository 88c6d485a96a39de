# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes NumPy a fair peer: OpenBLAS, on one thread, on the widest kernel that the CPU has."""

import os
import sys
from pathlib import Path

import threadpoolctl

from .. import simd_target

#: OpenBLAS's kernels for each instruction set. The first is the one to ask for.
KERNELS = {"AVX3": ["SkylakeX", "Cooperlake", "SapphireRapids"], "AVX2": ["Haswell", "Zen"]}


def cpu_name() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    return next((line.partition(": ")[2] for line in lines if line.startswith("model name")), "?")


def prepare() -> dict[str, str]:
    """Describes the machine. OpenBLAS chooses as it loads, so this may restart the command."""
    pools = [pool for pool in threadpoolctl.threadpool_info() if pool["internal_api"] == "openblas"]
    if not pools:
        raise ValueError(
            "NumPy is not using OpenBLAS; install libopenblas0-pthread, or conda's libopenblas"
        )
    kernel = pools[0]["architecture"]
    wanted = KERNELS.get(simd_target().replace("AVX10_2", "AVX3").partition("_")[0], [kernel])
    if kernel not in wanted or "OPENBLAS_L2_SIZE" in os.environ:
        if (
            "OPENBLAS_L2_SIZE" not in os.environ
            and os.environ.get("OPENBLAS_CORETYPE") == wanted[0]
        ):
            raise ValueError(f"OpenBLAS runs its {kernel} kernel, and refuses {wanted[0]}")
        os.environ.pop("OPENBLAS_L2_SIZE", None)
        os.environ["OPENBLAS_CORETYPE"] = wanted[0]
        os.execv(sys.executable, sys.orig_argv)
    threadpoolctl.threadpool_limits(1)
    return {
        "cpu": cpu_name(),
        "simd": simd_target(),
        "openblas": f"{pools[0]['version']}, {kernel} kernel",
    }
