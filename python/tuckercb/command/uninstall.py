# SPDX-License-Identifier: GPL-3.0-or-later
"""Remove this installation."""

from argparse import ArgumentParser, Namespace

from ..installation import PREFIX
from ..uninstall import uninstall


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = f"It removes what cmake --install put under {PREFIX}."


def run(_options: Namespace) -> None:
    print(f"removed {uninstall(PREFIX)} files from {PREFIX}")
