title: gr-tuckercb
brief: Limited channel feedback for massive MIMO, beside 5G's codebooks
tags:
  - massive MIMO
  - CSI feedback
  - codebook
  - 5G
  - OFDM
author:
  - The gr-tuckercb project
copyright_owner:
  - The gr-tuckercb project
license: GPL-3.0-or-later
gr_supported_version:
  - "3.10"
dependencies:
  - Eigen
  - Highway
  - VOLK
  - Boost
  - pybind11
repo: ""
website: ""
description: |-
  Blocks by which a base station with many antennas learns each user's channel from a few bits:
  codebooks rotated by a Tucker decomposition, feedback that tracks a moving user, and 3GPP's
  Type I and enhanced Type II. They run on channel models, on recordings, and on IQ samples in a
  closed OFDM loop. A scheme of your own is one Python class.
file_format: 1
