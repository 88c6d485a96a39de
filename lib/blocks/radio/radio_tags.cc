// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/radio_tags.h>

namespace gr::tuckercb::tags
{

const radio_keys& radio()
{
    static const radio_keys keys;
    return keys;
}

} // namespace gr::tuckercb::tags
