# SPDX-License-Identifier: GPL-3.0-or-later
"""The `gr_tuckercb` command."""

import importlib
import os
import sys
from typing import Optional, Sequence

from .. import __version__
from ..errors import HAS_BLOCKS, RunError, cause_of, needs_gnuradio, note
from .arguments import Parser

WITH_GNURADIO = ["radio", "benchmark", "gui", "doctor", "uninstall"]
COMMANDS = ["simulate", "inspect", "evaluate", "compare", "paper", "cdl"]
COMMANDS += WITH_GNURADIO * HAS_BLOCKS


def make_parser() -> Parser:
    parser = Parser(prog="gr_tuckercb", description="Limited feedback for massive MIMO.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in COMMANDS:
        module = importlib.import_module(f".{name}", __name__)
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(arguments: Optional[Sequence[str]] = None) -> int:
    try:
        words = sys.argv[1:] if arguments is None else arguments
        if words and words[0] in WITH_GNURADIO and not HAS_BLOCKS:
            raise ValueError(needs_gnuradio(f"the command {words[0]}"))
        options = make_parser().parse_args(words)
        status = options.run(options)
        sys.stdout.flush()
        return status if isinstance(status, int) else 0
    except KeyboardInterrupt:
        note("interrupted")
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        note(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except ValueError as error:
        note(str(error))
    except (RunError, MemoryError) as error:
        cause = cause_of(error)
        note(cause + ("; try fewer bits, users or --jobs" if "out of memory" in cause else ""))
        return 1
    return 2
