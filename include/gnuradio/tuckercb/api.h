// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/attributes.h>

#ifdef gnuradio_tuckercb_EXPORTS
#define TUCKERCB_API __GR_ATTR_EXPORT
#else
#define TUCKERCB_API __GR_ATTR_IMPORT
#endif
