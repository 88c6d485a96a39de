# SPDX-License-Identifier: GPL-3.0-or-later
"""Removes what `cmake --install` put under a prefix. It needs nothing of the module itself."""

import shutil
import site
import sys
from pathlib import Path

MANIFEST = "share/gr-tuckercb/manifest"


def uninstall(prefix: Path) -> int:
    """Returns how many files went."""
    if not (prefix / MANIFEST).exists():
        raise ValueError(
            f"nothing in {prefix} was put there by cmake --install; "
            "apt-get remove gr-tuckercb, or conda remove gnuradio-tuckercb, removes the package"
        )
    files = [prefix / line for line in (prefix / MANIFEST).read_text().splitlines() + [MANIFEST]]
    for file in files:
        file.unlink(missing_ok=True)
        if "tuckercb" in file.parent.relative_to(prefix).parts:
            shutil.rmtree(file.parent / "__pycache__", ignore_errors=True)
    # The system's own folders stay, even when they are empty.
    kept = {
        prefix,
        *prefix.parents,
        *map(Path, site.getsitepackages()),
        *Path("/usr/local").glob("*"),
    }
    for folder in sorted({one for file in files for one in file.parents} - kept, reverse=True):
        if folder.is_dir() and not folder.is_symlink() and not any(folder.iterdir()):
            folder.rmdir()
    return len(files)


if __name__ == "__main__":
    try:
        uninstall(Path(sys.argv[1]))
    except (OSError, ValueError) as error:
        sys.exit(str(error))
