# SPDX-License-Identifier: GPL-3.0-or-later
"""Stands between a user's coder and the blocks, and names each fault with its place."""

import collections
import copy
import dataclasses
import inspect
import io
import numbers
import pickle
import sys
import traceback
from typing import Any, Callable

import numpy as np

from .coder import Settings, coder

#: Of a statistics message, around what `learn` gives.
FRAME_BYTES = 5
MOST_BITS = 2**21
MUTABLE = (list, dict, set, bytearray, collections.deque, np.ndarray)


def describe(error: BaseException, files: set[str]) -> str:
    """The exception, after the last line of those files that it passed."""
    places = [(one.filename, one.lineno) for one in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError):
        places.append((error.filename or "", error.lineno))
    place = [f"{file}, line {line}: " for file, line in places if file in files][-1:]
    words = error.msg if isinstance(error, SyntaxError) else str(error)
    return "".join(place) + type(error).__name__ + (f": {words}" if words else "")


def overrides(kind: type[coder], method: str) -> bool:
    return inspect.getattr_static(kind, method) is not vars(coder)[method]


class Plugin:
    """A user's class with the settings of one scheme."""

    def __init__(self, kind: type[coder], settings: Settings) -> None:
        self._kind, self.settings = kind, settings
        self.memory, self.takes = bool(kind.memory), kind.takes
        self.learns = overrides(kind, "learn")
        bits = self.call(kind.report_bits, copy.deepcopy(settings))
        if not (isinstance(bits, numbers.Integral) and 1 <= int(bits) <= MOST_BITS):
            raise ValueError(
                f"{settings.name}: bits is {bits!r}, but must be from 1 to {MOST_BITS}"
            )
        self.settings = dataclasses.replace(settings, bits=int(bits))
        #: A report of variable size is stored as its length in whole bytes, itself, and zeros.
        self.length_bits = self.settings.report_bytes.bit_length() * bool(kind.variable_size)
        self.head = (self.length_bits + 7) // 8
        self.bits = 8 * (self.head + self.settings.report_bytes) if self.head else int(bits)

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return function(*arguments)
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # Even sys.exit() must not end a block's thread.
            files = {code.co_filename for code in map(self._code, dir(self._kind)) if code}
            words = describe(error, files - {coder.skip.__code__.co_filename})
            raise RuntimeError(f"scheme '{self.settings.name}': {words}") from error

    def fault(self, method: str, words: str) -> RuntimeError:
        code = self._code(method)
        place = f"{code.co_filename}, line {code.co_firstlineno}: " if code else ""
        return RuntimeError(f"scheme '{self.settings.name}': {place}{method} {words}")

    def _code(self, method: str) -> Any:
        return getattr(inspect.unwrap(getattr(self._kind, method, len)), "__code__", None)

    def make_coder(self) -> coder:
        made: coder = self.call(self._kind.__new__, self._kind)
        # A list in the class's body would be one for both ends, and carry more than the bytes.
        for base in reversed(self._kind.__mro__):
            for name, value in vars(base).items():
                if isinstance(value, MUTABLE) and not name.startswith("__"):
                    setattr(made, name, self.call(copy.deepcopy, getattr(self._kind, name)))
        made.scheme = copy.deepcopy(self.settings)
        try:
            inspect.signature(getattr(made, "__init__")).bind()
        except TypeError:
            raise self.fault("__init__", "must take no arguments; it has self.scheme") from None
        self.call(getattr(made, "__init__"))
        return made

    def make_end(self) -> "End":
        return End(self, self.make_coder())

    def learn(self, snapshots: np.ndarray) -> bytes:
        made = self.call(self.make_coder().learn, snapshots)
        if not isinstance(made, (bytes, bytearray)):
            raise self.fault("learn", f"gave {type(made).__name__}, not bytes")
        bits, most = 8 * (len(made) + FRAME_BYTES), self.settings.options.get("statistics_bits")
        if most is not None and bits > most:
            raise self.fault(
                "learn", f"needs {bits} bits with their frame, but statistics_bits is {most}"
            )
        return bytes(made)


class End:
    """One coder, whose results are checked before a block takes them."""

    def __init__(self, plugin: Plugin, own: coder) -> None:
        self._plugin, self._coder, self.length_bits = plugin, own, plugin.length_bits
        self._used_bits = np.zeros(plugin.settings.report_bytes, np.uint8)

    def encode(self, channels: np.ndarray) -> np.ndarray:
        settings = self._plugin.settings
        if self._plugin.takes == "eigenvectors":
            rows = settings.layout.view(channels)
            rows /= np.maximum(np.linalg.norm(rows, axis=-1, keepdims=True), 1e-30)
            rows *= np.exp(-1j * np.angle(rows[..., :1]))
        if self._plugin.head:
            return self._with_lengths(
                self._plugin.call(self._coder.encode, channels), len(channels)
            )
        reports = self._rows("encode", channels, settings.report_bytes)
        if reports.dtype != np.uint8:
            raise self._plugin.fault("encode", f"gave {reports.dtype}, not uint8")
        if settings.bits % 8:
            self._used_bits |= np.bitwise_or.reduce(reports)
            if (used := np.unpackbits(self._used_bits).sum()) > settings.bits:
                raise self._plugin.fault(
                    "encode", f"uses {used} bits of a report, but bits is {settings.bits}"
                )
        return reports

    def _with_lengths(self, made: Any, slots: int) -> np.ndarray:
        head, most = self._plugin.head, self._plugin.settings.report_bytes
        if not isinstance(made, list) or [type(one) for one in made] != [bytes] * slots:
            raise self._plugin.fault("encode", f"must give a list of {slots} bytes objects")
        if (longest := max(map(len, made))) > most:
            raise self._plugin.fault("encode", f"gave {longest} bytes, but report_bytes is {most}")
        rows = b"".join(len(one).to_bytes(head, "big") + one.ljust(most, b"\0") for one in made)
        return np.frombuffer(rows, np.uint8)

    def decode(self, reports: Any) -> np.ndarray:
        settings, head = self._plugin.settings, self._plugin.head
        if head:
            reports = [bytes(row[head:])[: int.from_bytes(row[:head], "big")] for row in reports]
        directions = self._rows("decode", reports, settings.item_length)
        if directions.dtype.kind != "c":
            raise self._plugin.fault("decode", f"gave {directions.dtype}, not complex numbers")
        parts = np.ascontiguousarray(directions).view(directions.real.dtype)
        if not np.isfinite(parts).all():
            raise self._plugin.fault("decode", "gave NaN or Inf")
        if directions.dtype != np.complex64:  # A float may not hold their scale.
            peaks = abs(parts).max(axis=1, keepdims=True)
            directions = directions / np.where(peaks > 0, peaks, 1)
        if settings.layout.receivers == 1:
            return directions
        matrices = settings.layout.view(directions).swapaxes(1, 2)
        _, gains, vectors = np.linalg.svd(matrices, full_matrices=False)
        layers = (gains[..., None] * vectors).swapaxes(1, 2)
        return np.asarray(layers[:, : settings.options["layers"]])

    def _rows(self, method: str, given: Any, width: int) -> np.ndarray:
        slots, made = len(given), self._plugin.call(getattr(self._coder, method), given)
        try:
            rows = np.asarray(made)
        except Exception:
            rows = np.empty(())
        if rows.shape != (slots, width):
            found = f"shape {rows.shape}" if rows.ndim else type(made).__name__
            raise self._plugin.fault(
                method, f"gave {found}, not an array of shape {(slots, width)}"
            )
        return rows

    def set_statistics(self, statistics: bytes) -> None:
        if statistics:
            self._plugin.call(self._coder.set_statistics, statistics)
        else:
            self._coder = self._plugin.make_coder()

    def skip(self, slots: int) -> None:
        self._plugin.call(self._coder.skip, slots)

    def save(self) -> bytes:
        """Pickles the coder. Its class and the classes and functions beside that go by their
        names alone, because a plug-in's module may have another name in the next process."""
        kind, file = type(self._coder), io.BytesIO()
        names = {id(value): name for name, value in self._definitions().items()}
        pickler = type("", (pickle.Pickler,), {"persistent_id": lambda _, one: names.get(id(one))})
        try:
            pickler(file).dump(self._coder)
        except Exception as error:
            raise ValueError(
                f"scheme '{self._plugin.settings.name}': {kind.__name__} cannot be pickled: "
                f"{error}; write __getstate__, or set memory = False if it remembers nothing"
            ) from error
        return file.getvalue()

    def load(self, saved: bytes) -> None:
        known = self._definitions()
        unpickler = type("", (pickle.Unpickler,), {"persistent_load": lambda _, name: known[name]})
        self._coder = unpickler(io.BytesIO(saved)).load()

    def _definitions(self) -> dict[str, Any]:
        kind = type(self._coder)
        beside = getattr(sys.modules.get(kind.__module__), "__dict__", {})
        return {name: value for name, value in beside.items() if callable(value)} | {".": kind}

    def clone(self) -> "End":
        try:
            return End(self._plugin, copy.deepcopy(self._coder))
        except Exception as error:
            raise self._plugin.fault(
                "encode",
                f"must go back to a copy of its coder after a lost report, but: {error}; "
                "write __deepcopy__, or set memory = False if it remembers nothing",
            ) from error
