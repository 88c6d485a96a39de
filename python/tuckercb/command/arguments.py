# SPDX-License-Identifier: GPL-3.0-or-later
"""Parsing that answers a mistake with one line."""

import argparse
import re
from typing import Any, Callable, Iterator, NoReturn, Optional, Sequence, TypeVar

from ..files.stored import MOST_RECEIVERS

Value = TypeVar("Value")


class HelpFormatter(argparse.ArgumentDefaultsHelpFormatter):
    """Shows only the defaults that say something."""

    def _get_help_string(self, action: argparse.Action) -> Any:
        silent = action.default is None or action.default is False or action.default == []
        return action.help if silent else super()._get_help_string(action)


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(**settings, formatter_class=HelpFormatter, allow_abbrev=False)
        # Lets a list begin with a negative number, as in --snr -10,0,10.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def parse_known_args(
        self, args: Optional[Sequence[str]] = None, namespace: Any = None
    ) -> tuple[argparse.Namespace, list[str]]:
        """The result's `given` has each flag that was typed, by its keyword."""
        options, rest = super().parse_known_args(args, namespace)
        typed = {word.partition("=")[0] for word in args or ()}
        if not hasattr(options, "given"):
            options.given = {
                one.dest: getattr(options, one.dest)
                for one in self._actions
                if typed.intersection(one.option_strings)
            }
        return options, rest

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}; see {self.prog} --help")


def as_flags(keywords: dict[str, Any]) -> Iterator[str]:
    """The words that would set them. None and False leave a flag out."""
    for key, value in keywords.items():
        flag = "--" + key.replace("_", "-")
        if value is None or value is False:
            continue
        value = value.tolist() if hasattr(value, "tolist") else value
        items = [value] if isinstance(value, str) or not hasattr(value, "__len__") else value
        if value is True or key == "predict" and value == -1:
            yield flag
        elif key in ("option", "plugin"):
            for item in items.items() if isinstance(items, dict) else items:
                yield from (flag, "{}={}".format(*item) if isinstance(item, tuple) else str(item))
        else:
            yield from (flag, ("x" if key == "shape" else ",").join(map(str, items)))


def whole(least: int, most: int = 2**31 - 1) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not re.fullmatch(r"\s*[-+]?\d+\s*", text) or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(
                f"'{text}' is not a whole number from {least} to {most}"
            )
        return int(text)

    return parse


def number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number") from None


def hertz(text: str) -> float:
    power = {"k": 3, "M": 6, "G": 9, "T": 12}.get(text[-1:], 0)
    try:
        return float(text[:-1] if power else text) * 10.0**power
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a frequency such as 915e6 or 915M"
        ) from None


def list_of(parse: Callable[[str], Value]) -> Callable[[str], list[Value]]:
    return lambda text: list(dict.fromkeys(parse(item.strip()) for item in text.split(",")))


def shape(text: str) -> list[int]:
    if not re.fullmatch(r"\d{1,9}(x\d{1,9})*", text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a shape such as 8x8")
    return [int(size) for size in text.split("x")]


def option(text: str) -> tuple[str, Any]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"'{text}' is not NAME=VALUE")
    return key, int(value) if value.isdecimal() else value


seed = whole(0, 2**64 - 1)


def layers(text: str) -> int | str:
    if not (text.startswith("auto") or text.isdecimal() and 1 <= int(text) <= MOST_RECEIVERS):
        raise argparse.ArgumentTypeError(f"'{text}' is not 1 to {MOST_RECEIVERS}, auto or auto:N")
    return int(text) if text.isdecimal() else text
