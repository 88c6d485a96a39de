# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives the compiled classes `copy` and `pickle`.

What a scheme has made is pickled as the call that made it, which the bindings note in
`_made_by`. An end adds its state, which `kernel::archive` saves.
"""

from functools import partial
from typing import Any, Callable

from .generated import BUILD
from .layouts import layout
from .tuckercb_python import codebook, decoder, encoder, scheme_base


def remake(maker: Any, method: str, *arguments: Any) -> Any:
    return getattr(maker, method)(*arguments)


def resume(make: Callable[[], Any], build: str, state: bytes) -> Any:
    if build != BUILD:
        raise ValueError(f"build {BUILD} of gr-tuckercb cannot load a state pickled by {build}")
    made = make()
    made._load(state)
    return made


def reduce_end(end: Any) -> tuple[Any, ...]:
    return resume, (partial(remake, *end._made_by), BUILD, end._save())


def copy_end(end: Any, _memo: Any = None) -> Any:
    made = end._copy()
    made._made_by = end._made_by
    return made


def reduce_predictor(own: Any) -> tuple[Any, ...]:
    sizes = own._layout()
    items = layout(sizes.array_shape, sizes.subbands, sizes.receivers)
    return resume, (partial(type(own), items, own.ahead()), BUILD, own._save())


def add(*predictors: type) -> None:
    kind: Any
    for kind in (scheme_base, codebook):
        kind.__reduce__ = lambda self: (remake, self._made_by)
    for method in ("__copy__", "__deepcopy__"):  # A codebook never changes.
        setattr(codebook, method, lambda self, _memo=None: self)
    for kind in (encoder, decoder):
        kind.__copy__ = kind.__deepcopy__ = copy_end
        kind.__reduce__ = reduce_end
    for kind in predictors:
        kind.__reduce__ = reduce_predictor
