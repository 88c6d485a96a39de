# SPDX-License-Identifier: GPL-3.0-or-later
"""Users' own schemes in Python: the class that they derive, its checks, and their files."""
