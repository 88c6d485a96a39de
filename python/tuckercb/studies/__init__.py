# SPDX-License-Identifier: GPL-3.0-or-later
"""Experiments that run the real blocks in real flowgraphs."""
