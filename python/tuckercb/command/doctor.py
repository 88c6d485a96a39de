# SPDX-License-Identifier: GPL-3.0-or-later
"""Find why the module or its blocks are not found."""

from argparse import ArgumentParser, Namespace

from ..doctor import main


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = "The exit status is 1 if there is a problem."


def run(_options: Namespace) -> int:
    return main()
