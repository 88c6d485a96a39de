# SPDX-License-Identifier: GPL-3.0-or-later
"""A copied or pickled object goes on exactly as one that was never interrupted."""

import copy
import pickle
import sys

import numpy as np
from gnuradio import tuckercb

import toy_schemes
from support import TestCase, flat, gaussian, main, moving_channels

WAYS = (copy.copy, copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one)))
PLUGIN = """
import numpy as np
from gnuradio import tuckercb

class Sum:
    value = np.complex64(0)

@tuckercb.register_scheme("differences")
class Differences(tuckercb.coder):
    def __init__(self):
        self.last = Sum()

    def encode(self, channels):
        steps = np.diff(channels[:, 0], prepend=self.last.value)
        self.last.value = channels[-1, 0]
        return steps.view(np.uint8).reshape(-1, 8)

    decode = print
"""


def channels_for(items, slots=30):
    return flat(moving_channels(slots, 30, subbands=items.subbands, receivers=items.receivers))


class qa_copying(TestCase):
    def assert_goes_on(self, make, method, rows, cuts=(0, 19)):
        """The original must not notice what its copies are given."""
        wanted = getattr(make(), method)(rows)
        for cut in cuts:
            original = make()
            getattr(original, method)(rows[:cut])
            for one in [way(original) for way in WAYS] + [original]:
                self.assert_same(getattr(WAYS[2](one), method)(rows[cut:]), wanted[cut:])
                self.assert_same(getattr(one, method)(rows[cut:]), wanted[cut:])
        return wanted

    def assert_ends_go_on(self, scheme, channels, snapshots):
        def with_statistics(end):
            end.set_statistics(message)
            return end

        message = scheme.statistics(snapshots=snapshots)
        reports = self.assert_goes_on(lambda: with_statistics(scheme.encoder()), "encode", channels)
        self.assert_goes_on(lambda: with_statistics(scheme.decoder()), "decode", reports)

    def test_the_ends_of_every_scheme(self):
        for subbands, receivers, layers in ((1, 1, 1), (5, 1, 1), (5, 2, 2), (5, 2, "auto")):
            items = tuckercb.layout("ura:4x2x2", subbands, receivers)
            channels = channels_for(items)
            for line in tuckercb.schemes():
                if line.name == "etype2" and subbands == 1:
                    continue  # The standard does not define it.
                if line.name == "raw-channel" and layers == "auto":
                    continue  # It has no rank to choose.
                bits = (
                    48 if line.name.startswith("tdc-") else 4 * receivers + 5 * (layers == "auto")
                )
                with self.subTest(line.name, subbands=subbands, layers=layers):
                    scheme = tuckercb.scheme(line.name, items, bits, layers=layers)
                    self.assert_ends_go_on(scheme, channels, channels)

    def test_a_scheme_for_each_subband_and_its_codebooks(self):
        channels = channels_for(tuckercb.layout(16, 3))
        tracks = tuckercb.scheme("tdc-track", [4, 2, 2], 24).per_subband(3)
        self.assert_ends_go_on(WAYS[2](tracks), channels, channels)
        scheme, rows = tuckercb.scheme("tdc", [4, 2, 2], 6), channels[:, :16]
        for book in (
            scheme.codebook(),
            scheme.codebook(rows.T @ rows.conj()),
            scheme.codebook(snapshots=rows),
            scheme.codebook(scheme.statistics(snapshots=rows)),
        ):
            for way in WAYS:
                self.assert_same(way(book).codewords(), book.codewords())

    def test_an_encoder_keeps_its_refresh_and_its_stamps(self):
        scheme, channels = tuckercb.scheme("cipher", [4]), gaussian(self.random, 30, 4)
        self.assert_goes_on(lambda: scheme.encoder(refresh=7), "encode", channels)
        user, station = scheme.encoder(), scheme.decoder()
        for channel in channels:
            report = user.encode(channel)
            user, station = WAYS[2]((user, station))
            self.assertTrue(station.decode(report, user.stamps()).any())

    def test_the_predictor(self):
        items = tuckercb.layout("ura:4x2x2", 3, 2)
        for kind in (tuckercb.predictor, tuckercb.kernel.predictor):
            self.assert_goes_on(lambda: kind(items, 2), "predict", channels_for(items))

    def test_another_process_goes_on(self):
        (self.folder / "mine.py").write_text(PLUGIN)
        script = """
import pickle, sys
from gnuradio import tuckercb
for path in sys.argv[2:]:
    tuckercb.load_plugin(path)
channels = (1 + 1j) * tuckercb.scheme("dft", [4], 5).codebook().codewords()[:, ::-1]
if sys.argv[1] == "save":
    ends = [tuckercb.scheme(name, [4], 64).encoder() for name in ("differences", "tdc-track")]
    for end in ends:
        end.encode(channels)
    open("ends", "wb").write(pickle.dumps(ends))
else:
    ends = pickle.load(open("ends", "rb"))
print([end.encode(channels).tobytes() for end in ends])
"""
        first, second = (
            self.succeed(sys.executable, "-c", script, *arguments, "mine.py", cwd=self.folder)
            for arguments in (["save"], ["load", toy_schemes.__file__])
        )
        self.assertEqual(first, second)

    def test_what_cannot_be_saved_or_loaded_is_named(self):
        class Reader(toy_schemes.Cipher):
            def __init__(self):
                self.lines = (line for line in "")

        registered = tuckercb.register_scheme("cipher")
        self.addCleanup(registered, toy_schemes.Cipher)
        registered(Reader)
        user = tuckercb.scheme("cipher", [4]).encoder()
        user.encode(np.ones(4))
        with self.assertRaisesRegex(RuntimeError, "Reader cannot be pickled.*__getstate__"):
            pickle.dumps(user)
        build = tuckercb.__build__.partition("+")[2].encode()
        saved = pickle.dumps(tuckercb.predictor([4])).replace(build, b"x" * len(build))
        self.assert_refused(lambda: pickle.loads(saved), "build", "xxx")


if __name__ == "__main__":
    main()
