// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The wheel exports nothing, so that it can share a process with the GNU Radio module.
#ifdef TUCKERCB_STATIC
#define TUCKERCB_API
#else
#define TUCKERCB_API __attribute__((visibility("default")))
#endif
