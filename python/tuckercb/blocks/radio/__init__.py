# SPDX-License-Identifier: GPL-3.0-or-later
"""The link on baseband samples: its hierarchical blocks, and blocks to try it with."""
