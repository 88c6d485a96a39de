# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a compiled hardware example around stand-ins for `gnuradio.uhd` and `gnuradio.soapy`.
The real blocks are never constructed, because they can search the network for devices.

A stand-in takes only the calls that the real binding's signatures allow, and refuses what
gr-soapy and the devices refuse. A sink feeds a buffer and the rehearsal channel, and publishes
what each user hears; a source listens to one of those.

Arguments: the .py file, the ZeroMQ addresses with commas, and then the example's own flags.
"""

import re
import runpy
import sys
import types

import gnuradio
from gnuradio import blocks, gr, soapy, tuckercb, uhd, zeromq

script, addresses, *flags = sys.argv[1:]
#: Its antennas, ranges of sample rate and of frequency, most gain and most channels.
DEVICES = {
    "b210 sink": (["TX/RX"], [(2e5, 30e6)], (70e6, 6e9), 89.75, 2),
    "b210 source": (["TX/RX", "RX2"], [(2e5, 30e6)], (70e6, 6e9), 76, 2),
    "lime sink": (["NONE", "BAND1", "BAND2"], [(1e5, 61e6)], (1e5, 3.8e9), 64, 2),
    "rtlsdr source": (["RX"], [(225001, 3e5), (900001, 3.2e6)], (24e6, 1764e6), 49.6, 1),
}
KINDS = {"int": int, "float": (int, float), "complex": (int, float, complex), "str": str}


def check_signature(method, arguments):
    def fits(parameters):
        kinds = [re.match(r"\w+: ([\w.]+)", one)[1] for one in parameters]
        return (
            len(arguments) <= len(kinds)
            and all("=" in one for one in parameters[len(arguments) :])
            and all(isinstance(one, KINDS.get(kind, object)) for one, kind in zip(arguments, kinds))
        )

    found = re.findall(rf"{method.__name__}\(self: [\w.]+(.*)\) ->", method.__doc__)
    if not any(fits(re.split(r", (?=\w+: )", one)[1:]) for one in found):
        raise TypeError(f"{method.__name__}{arguments} fits none of {found}")


class Radio(gr.hier_block2):
    def __init__(self, real, device, channels):
        self.real, self.sends, self.channels = real, device.endswith("sink"), channels
        self.antennas, self.rates, self.band, self.most_gain, most_channels = DEVICES[device]
        assert channels <= most_channels, f"{device} has no {channels} channels"
        ports, none = gr.io_signature(channels, channels, 8), gr.io_signature(0, 0, 0)
        super().__init__("radio", *((ports, none) if self.sends else (none, ports)))
        self.rate = None
        if not self.sends:
            self.connect(zeromq.sub_source(8, 1, addresses), self)

    def __getattr__(self, name):
        if not name.startswith(("set_", "has_")):
            return super().__getattr__(name)

        def call(*arguments):
            check_signature(getattr(self.real, name), arguments)
            # The channel comes first in Soapy, and last in UHD.
            is_soapy = issubclass(self.real, soapy.block)
            value, channel = (arguments[::-1] if is_soapy else (*arguments, 0, 0))[:2]
            self.take(name, value, channel)

        return call

    def take(self, name, value, channel):
        assert channel < self.channels, f"{name}: channel {channel} is not activated"
        if name in ("set_samp_rate", "set_sample_rate"):
            assert any(low <= value <= high for low, high in self.rates), f"sample rate {value}"
            self.rate = value
        elif name in ("set_center_freq", "set_frequency"):
            assert self.band[0] <= value <= self.band[1], f"frequency {value}"
            if self.sends and channel == 0:
                self.go_on_air(value)
        elif name == "set_antenna":
            assert value in self.antennas, f"antenna {value!r} is not supported"
        elif name == "set_gain":
            assert 0 <= value <= self.most_gain, f"gain {value}"
        elif name in ("set_dc_offset_mode", "set_dc_offset", "set_iq_balance", "set_hardware_time"):
            assert not value and name != "set_hardware_time", f"{name} is not supported"

    def go_on_air(self, frequency):
        air = tuckercb.sample_channel(
            f"ula:{self.channels}",
            2,
            signal_power=tuckercb.waveform(self.channels).signal_power,
            carrier=frequency,
            sample_rate=self.rate,
            crystal=25,
            dc=-10,
            iq_gain=0.5,
            phase_noise=5,
            adc_bits=8,
            buffer=2**22,
        )
        for antenna in range(self.channels):
            self.connect((self, antenna), (air, antenna))
        for user, address in enumerate(addresses.split(",")):
            clock = blocks.throttle(8, self.rate)
            clock.set_max_noutput_items(1024)
            self.connect((air, user), clock, zeromq.pub_sink(8, 1, address))


def soapy_block(kind):
    def make(*arguments):
        check_signature(getattr(soapy, kind).__init__, arguments)
        return Radio(getattr(soapy, kind), f"{arguments[0].split('=')[1]} {kind}", arguments[2])

    return make


def uhd_block(kind):
    def make(address, stream, *more):
        real = getattr(uhd, f"usrp_{kind}")
        check_signature(real.__init__, (address, stream, *more))
        return Radio(real, f"b210 {kind}", len(stream.channels))

    return make


for name, members in {
    "soapy": {kind: soapy_block(kind) for kind in ("sink", "source")},
    "uhd": {
        **{f"usrp_{kind}": uhd_block(kind) for kind in ("sink", "source")},
        "stream_args": uhd.stream_args,
        "time_spec": uhd.time_spec,
    },
}.items():
    stand_in = sys.modules[f"gnuradio.{name}"] = types.ModuleType(f"gnuradio.{name}")
    vars(stand_in).update(members)
    setattr(gnuradio, name, stand_in)

sys.argv = [script, *flags]
runpy.run_path(script, run_name="__main__")
