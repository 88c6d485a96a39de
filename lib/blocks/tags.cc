// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/tags.h>

namespace gr::tuckercb::tags
{

const pmt::pmt_t& correlation()
{
    static const pmt::pmt_t key = pmt::intern("correlation");
    return key;
}

const pmt::pmt_t& statistics()
{
    static const pmt::pmt_t key = pmt::intern("statistics");
    return key;
}

const pmt::pmt_t& drop()
{
    static const pmt::pmt_t key = pmt::intern("drop");
    return key;
}

const pmt::pmt_t& no_report()
{
    static const pmt::pmt_t key = pmt::intern("no_report");
    return key;
}

} // namespace gr::tuckercb::tags
