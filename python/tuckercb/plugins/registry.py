# SPDX-License-Identifier: GPL-3.0-or-later
"""Enters users' schemes into the registry, from a program or from a file."""

import builtins
import functools
import importlib
import inspect
import os
import re
import sys
import threading
import types
from dataclasses import dataclass
from typing import Any, Callable, TypeVar

from ..files.stored import PathLike
from ..layouts import layout
from ..scheme import COMMON_OPTIONS
from ..tuckercb_python import layout_base, register_plugin
from .coder import Settings, coder
from .guard import Plugin, describe, overrides

Kind = TypeVar("Kind", bound=type[coder])
RESERVED = ("name", "shape", "bits", "seed", *COMMON_OPTIONS)
TAKES = ("layer", "eigenvectors", "channel")
PACKAGE = __name__.removesuffix(".plugins.registry")

_lock = threading.RLock()
#: For each file that was run, how to enter its schemes again.
_files: dict["PluginFile", dict[str, Callable[[], None]]] = {}
_running: list[dict[str, Callable[[], None]]] = []


def register_scheme(name: str, /, **options: Any) -> Callable[[Kind], Kind]:
    """Decorates a `coder`, which then works as the scheme `name` wherever a built-in does.

    Each keyword is an option with its default: a whole number, a real number, True or False,
    or a text. A variant, as in `mine:8`, sets the first. The class's docstring is the summary.
    """
    if not isinstance(name, str) or not re.fullmatch(r"[\w.+-]+", name):
        raise ValueError(
            f"register_scheme: the name is {name!r}, but must be letters, digits, - and _, "
            'as in @tuckercb.register_scheme("mine")'
        )
    for key, usual in options.items():
        if key in RESERVED or not isinstance(usual, (int, float, str)):
            raise ValueError(
                f"register_scheme: option {key}={usual!r} needs a number or a text as its "
                f"default, and a name other than {', '.join(RESERVED)}"
            )

    def register(kind: Kind) -> Kind:
        if not (isinstance(kind, type) and issubclass(kind, coder)):
            raise ValueError(f"register_scheme: '{name}' must be a subclass of tuckercb.coder")
        learns = overrides(kind, "learn") or overrides(kind, "set_statistics")
        for method in ("encode", "decode", *(("learn", "set_statistics") if learns else ())):
            if not overrides(kind, method):
                raise ValueError(f"register_scheme: '{name}' lacks the method {method}")
        if kind.takes not in TAKES or kind.takes == "channel" and not kind.wideband:
            raise ValueError(
                f"register_scheme: '{name}' takes {kind.takes!r}, which must be one of "
                f"{', '.join(TAKES)}; the last needs wideband = True"
            )
        enter = functools.partial(
            register_plugin,
            name,
            inspect.cleandoc(kind.__doc__ or "a plug-in").partition("\n")[0],
            bool(kind.wideband),
            overrides(kind, "report_bits"),
            kind.takes == "channel",
            list(options.items()),
            functools.partial(make_plugin, kind, name, options),
        )
        with _lock:
            enter()
            for added in _running:
                added[name] = enter
        return kind

    return register


def make_plugin(
    kind: type[coder],
    name: str,
    defaults: dict[str, Any],
    sizes: layout_base,
    bits: int,
    seed: int,
    options: dict[str, Any],
) -> Plugin:
    typed = {
        key: like(defaults.get(key, 0), value, f"{name}: {key}") for key, value in options.items()
    }
    items = layout(sizes.array_shape, sizes.subbands, sizes.receivers)
    return Plugin(kind, Settings(name, sizes.shape, items, bits, seed, typed))


def like(usual: Any, value: Any, what: str) -> Any:
    """The value in the type of its default."""
    truths = {"0": False, "false": False, "1": True, "true": True}
    if isinstance(usual, bool) and str(value).lower() in truths:
        return truths[str(value).lower()]
    if isinstance(usual, str) and isinstance(value, int):
        return str(value)
    if not isinstance(value, type(usual)):
        hint = f"; for fractions, make the default {usual}.0" if type(usual) is int else ""
        raise ValueError(
            f"{what} is {value!r}, but must be of the same kind as its default, {usual!r}{hint}"
        )
    return value


def import_this_copy(
    name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
) -> Any:
    """A plug-in may import the package either way, and gets the copy that loads it."""
    if name == "gnuradio" and tuple(fromlist or ()) == ("tuckercb",):
        return types.SimpleNamespace(tuckercb=sys.modules[PACKAGE])
    if not level and (found := re.fullmatch(r"(gnuradio\.)?tuckercb(\..*)?", name)):
        module = importlib.import_module(PACKAGE + (found[2] or ""))
        if fromlist or not found[1]:
            return module if fromlist else sys.modules[PACKAGE]
    return __import__(name, globals, locals, fromlist, level)


@dataclass(frozen=True)
class PluginFile:
    """A file of schemes with its text, so that a worker on another machine need not have it."""

    path: str
    text: bytes

    @staticmethod
    def read(path: PathLike) -> "PluginFile":
        with open(path, "rb") as file:
            return PluginFile(os.path.abspath(path), file.read())

    def load(self) -> list[str]:
        """Registers its schemes, and gives their names. One text is run only once."""
        with _lock:
            if self not in _files:
                _files[self] = self._run()
            for enter in _files[self].values():
                enter()
            return list(_files[self])

    def _run(self) -> dict[str, Callable[[], None]]:
        module = types.ModuleType(f"tuckercb_plugin_{len(_files)}")
        module.__file__ = self.path
        vars(module)["__builtins__"] = {**vars(builtins), "__import__": import_this_copy}
        sys.modules[module.__name__] = module
        if os.path.dirname(self.path) not in sys.path:  # For the modules beside it.
            sys.path.append(os.path.dirname(self.path))
        _running.append({})
        try:
            exec(compile(self.text, self.path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            words = describe(error, {self.path})
            raise ValueError(
                f"plug-in {words if self.path in words else f'{self.path}: {words}'}"
            ) from error
        finally:
            added = _running.pop()
        if not added:
            raise ValueError(
                f"plug-in {self.path} registers no scheme; put "
                '@tuckercb.register_scheme("NAME") on its class'
            )
        return added


def load_plugin(path: PathLike) -> list[str]:
    """Runs a Python file that registers schemes, and gives their names."""
    return PluginFile.read(path).load()
