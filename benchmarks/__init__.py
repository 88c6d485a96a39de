# SPDX-License-Identifier: GPL-3.0-or-later
"""What `gr_tuckercb benchmark` measures. Each figure is a ratio to a peer in the same run."""
