# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the folder, relative to a prefix, in which this Python looks for packages."""

import site
import sys
from pathlib import Path


def package_folder(prefix: Path) -> Path:
    for folder in map(Path, site.getsitepackages()):
        if folder.parents[2] == prefix:
            return folder.relative_to(prefix)
    version = sys.version_info
    return Path(f"lib/python{version.major}.{version.minor}/site-packages")


print(package_folder(Path(sys.argv[1])))
