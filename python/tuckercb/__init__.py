# SPDX-License-Identifier: GPL-3.0-or-later
"""Limited feedback for massive MIMO: codebooks rotated by a Tucker decomposition."""

import sys
from typing import TYPE_CHECKING

from . import errors, runtime_check  # noqa: F401 (before the bindings)
from .tuckercb_python import (
    __version__, antenna_array, codebook, decoder, doppler_of, encoder, kernel, schemes,
    set_simd_target, simd_target, simd_targets, tucker_decompose, tucker_parts,
)
from . import copying, generated
from .api import compare, evaluate, sgcs, simulate
from .errors import RunError
from .files.arrays import read_array
from .files.loading import load_channels
from .files.plausibility import check_recording
from .files.recordings import Recording
from .files.saving import load_array, save_array
from .layouts import layout
from .plugins.coder import coder
from .plugins.registry import load_plugin, register_scheme
from .reports import no_report
from .scheme import scheme, scheme_options
from .studies.results import Result

__all__ = [
    "Recording", "Result", "RunError", "__build__", "__version__", "antenna_array",
    "check_recording", "codebook", "coder", "compare", "decoder", "doppler_of", "encoder",
    "evaluate", "kernel", "layout", "load_array", "load_channels", "load_plugin", "no_report",
    "predictor", "read_array", "register_scheme", "save_array", "scheme", "scheme_options",
    "schemes", "set_simd_target", "sgcs", "simd_target", "simd_targets", "simulate",
    "tucker_decompose", "tucker_parts",
]

#: The version, and a digest of the sources that this copy was built from.
__build__ = f"{__version__}+{generated.BUILD}"
sys.modules[f"{__name__}.kernel"] = kernel

if TYPE_CHECKING or errors.HAS_BLOCKS:
    from .blocks import exports, released
    from .blocks.exports import *  # noqa: F401, F403
    from .tuckercb_python import predictor

    __all__ += exports.__all__
    released.add()
    generated.add_docstrings(globals())
else:
    predictor = kernel.predictor

    def __getattr__(name: str) -> None:
        if name in (*generated.BLOCKS, "check", "grc", "radio", "with_bundled_input"):
            raise AttributeError(errors.needs_gnuradio(f"tuckercb.{name}"))
        raise AttributeError(f"module 'tuckercb' has no attribute '{name}'")

copying.add(predictor, kernel.predictor)
