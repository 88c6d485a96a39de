# SPDX-License-Identifier: GPL-3.0-or-later
"""Readers of the files that people bring."""
