# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns what is typed into GRC's forms into the module's objects."""

import numbers
import re
from typing import Any, Optional

from .files.arrays import read_array
from .layouts import direction_layout_of, layout, layout_of
from .plugins.registry import load_plugin
from .scheme import described, scheme
from .tuckercb_python import scheme_description


def array_value(text: str, names: dict[str, Any]) -> Any:
    """An Array field is text to GRC, so that ura:4x4 needs no quotes. Where that text is an
    expression in the flowgraph's `names`, as for a layout or a list, this gives its value."""
    try:
        return eval(text, names)
    except Exception:
        return text


def array_code(field: Any, names: Any) -> str:
    """The same in the generated program. A template's parameter gives its value when called."""
    is_text = field() is None or isinstance(array_value(field(), names()), str)
    return str(field if is_text else field())


def array_comment(field: Any) -> str:
    """GRC orders variables by the words in their code, before it can tell a name from a text.
    So the code repeats what may be an expression in a comment."""
    text = " ".join(str(field).strip("'\"").split())
    return "" if re.search(r"/|\.\w+$|^\w+:", text) else f"  # {text}"


def item_length(given: Any, subbands: int = 1) -> int:
    return layout_of("layout", given, subbands).item_length


def direction_length(given: Any, subbands: int, layers: Optional[int]) -> int:
    return direction_layout_of("layout", given, subbands, layers).item_length


def layers_of(given: Any, layers: Optional[int]) -> int:
    return direction_layout_of("layout", given, 1, layers).receivers


def source_length(array: Any, subbands: int) -> int:
    """To a source, a list is positions and no shape."""
    return item_length(array if isinstance(array, layout) else read_array(array), subbands)


def scheme_line(name: str, plugin: str) -> Optional[scheme_description]:
    if plugin:
        load_plugin(plugin)
    return described(name)


def has_field(name: str, plugin: str, option: str) -> bool:
    """A plug-in's options all go into Options, since their defaults are its own."""
    line = scheme_line(name, plugin)
    return line is not None and not line.plugin and option in line.options


def make_scheme(
    name: str,
    shape: Any,
    bits: int,
    seed: int,
    plugin: str,
    options: dict[str, Any],
    statistics_bits: Optional[int],
    layers: int | str = 1,
    rank_snr: Optional[float] = None,
    **fields: Any,
) -> scheme:
    line = scheme_line(name, plugin)
    variant = line.options[:1] if line and ":" in name else []
    shown = {
        key: value
        for key, value in fields.items()
        if has_field(name, plugin, key) and key not in variant
    }
    sizes = [shape] if isinstance(shape, numbers.Integral) else shape
    common = {
        "statistics_bits": statistics_bits,
        "layers": int(layers) if str(layers).isdecimal() else layers,
        "rank_snr": rank_snr if str(layers).startswith("auto") else None,
    }
    return scheme(name, sizes, bits, seed, **{**common, **shown, **options})
