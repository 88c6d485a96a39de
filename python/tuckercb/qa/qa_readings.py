# SPDX-License-Identifier: GPL-3.0-or-later
"""What --axes can say of a file: drops, layers, polar parts, tones left out, several files."""

import struct
import sys
from unittest import mock

import h5py
import numpy as np
import pmt
from gnuradio import tuckercb
from scipy.io import netcdf_file, savemat

import writers
from support import TestCase, gaussian, main, moving_channels, through


class ReadingCase(TestCase):
    def assert_reads(self, source, expected, *arguments):
        recording = tuckercb.load_channels(source, *arguments)
        self.assert_close(np.asarray(recording).ravel(), np.ravel(expected), 2e-5)
        return recording

    def assert_unread(self, source, arguments, *words):
        self.assert_refused(lambda: np.asarray(tuckercb.load_channels(source, *arguments)), *words)


class qa_drops(TestCase):
    def setUp(self):
        super().setUp()
        gains = np.arange(1, 7).reshape(6, 1, 1, 1, 1)
        #: As (drop, user, slot, subband, antenna).
        self.H = (gaussian(self.random, 6, 2, 5, 3, 4) * gains).astype("c8")

    def test_drops_follow_each_other_wherever_their_axis_is(self):
        H = self.H
        for values, axes in (
            (H, "drop,user,slot,subband,antenna"),
            (H.T, "antenna,subband,slot,user,drop"),
            (H.swapaxes(0, 1).reshape(2, 30, 3, 4), "user,drop=6*slot,subband,antenna"),
            (np.moveaxis(H, 0, 2).reshape(2, 30, 3, 4), "user,slot=5*drop,subband,antenna"),
            (H.reshape(2, 3, 2, 5, 3, 4), "drop,drop,user,slot,subband,antenna"),
            (H.transpose(0, 1, 4, 2, 3).reshape(6, 2, 1, 1, 4, 5, 3), "sionna"),
        ):
            with self.subTest(axes):
                recording = tuckercb.load_channels(values, "ula:4", axes)
                self.assertEqual((recording.drops, recording.slots), (6, 30))
                self.assertRegex(recording.reading, "6 drops.*5 slots a drop|5 slots a drop.*6 d")
                series = H.swapaxes(0, 1).reshape(2, 30, 3, 4)
                self.assert_same(np.asarray(recording), series)
                self.assert_same(recording.read(1, 3, 17), series[1, 3:17].reshape(14, 12))
                self.assert_same(np.asarray(recording.drop(4)), H[4])

    def test_a_drop_has_its_own_gain_and_keeps_subbands_out(self):
        whole = tuckercb.load_channels(self.H, 4, "drop,user,slot,subband,antenna")
        whole = whole.without_subbands([1])
        whole.unit_gain(1)
        one, expected = whole.drop(5), self.H[5][:, :, [0, 2]]
        self.assertEqual((one.drops, one.slots), (1, 5))
        self.assert_same(np.asarray(one), expected)
        self.assert_close(one.unit_gain(1), np.mean(abs(expected[1]) ** 2) ** -0.5)
        self.assert_refused(lambda: whole.drop(6), "drop is 6", "0 to 5")

    def test_a_batch_of_single_time_steps_is_one_series(self):
        values = self.H[:, :, 0].swapaxes(2, 3).reshape(6, 2, 1, 1, 4, 1, 3)
        recording = tuckercb.load_channels(values, "ula:4", "sionna")
        self.assertEqual((recording.drops, recording.slots), (1, 6))
        self.assert_same(np.asarray(recording.drop(0)), self.H[:, :, 0].swapaxes(0, 1))
        self.assertEqual(through(tuckercb.recording_source(recording, 4)).tags("drop"), {})

    def test_the_source_tags_and_scales_each_drop(self):
        recording = tuckercb.load_channels(self.H, 4, "drop,user,slot,subband,antenna")
        recording.chunk_slots = 4
        own = self.H[:, 1]
        expected = own / np.sqrt(np.mean(abs(own) ** 2, (1, 2, 3), keepdims=True))
        for subbands, items in ((3, 5), (1, 15)):
            made = tuckercb.recording_source(recording, 4, 1, subbands=subbands, repeat=True)
            tap = through(made, slots=7 * items)
            tags = {at: pmt.to_uint64(value) for at, value in tap.tags("drop").items()}
            self.assertEqual(tags, {drop * items: drop % 6 for drop in range(7)})
            self.assert_close(tap.rows[: 6 * items].ravel(), expected.ravel())

    def test_an_array_may_stand_for_a_file(self):
        rows = self.H[0, 0, :, 0]
        for values in (rows.tolist(), np.stack([rows.real, rows.imag], 2)):
            self.assert_same(tuckercb.load_channels(values, 4).read(0), rows)
        masked = np.ma.masked_equal(rows, rows[2, 1])
        self.assertEqual(tuckercb.load_channels(masked, 4).gaps(0), 1)
        self.assert_refused(lambda: tuckercb.load_channels(rows, 8), "the array: ", "8 antennas")


class qa_values(ReadingCase):
    def setUp(self):
        super().setUp()
        self.H = gaussian(self.random, 40, 6, 4)

    def test_polar_parts_in_any_order_unit_and_container(self):
        H, path = self.H, self.folder / "a.npz"
        parts = {"magnitude": abs(H), "db": 20 * np.log10(abs(H)), "real": H.real}
        parts.update(radians=np.angle(H), degrees=np.angle(H, True) % 360, imaginary=H.imag)
        np.savez(path, **{f"the_{name}": values for name, values in parts.items()})
        for names in ("magnitude:radians", "degrees:db", "db:radians", "imaginary:real"):
            pair, axes = [parts[name] for name in names.split(":")], "slot,subband,antenna"
            self.assert_reads(np.stack(pair, -1), H, 4, f"{axes},parts={names}")
            self.assert_reads(np.stack(pair), H, 4, f"part,{axes},parts={names}")
            both = ",".join(f"the_{name}" for name in names.split(":"))
            self.assert_reads(path, H, 4, f"{axes},parts={names}", both)
        self.assert_unread(H, (4, "parts=db:real"), "'db:real'", "magnitude:radians")

    def test_a_table_of_polar_columns_is_refused_with_its_cure(self):
        H, path = self.H[:, 0], self.folder / "a.csv"
        columns = np.stack([np.angle(H), abs(H)], 2).reshape(40, 8)
        np.savetxt(path, columns, delimiter=",")
        cure = "slot,antenna,parts=radians:magnitude"
        self.assert_mistake(["evaluate", path, "--array", "ula:4"], "polar", cure)
        self.assert_reads(path, H, 4, cure)
        np.savetxt(path, columns, delimiter=",", header="phase,amplitude," * 4)
        self.assert_unread(path, (4,), "polar", "slot,antenna*part")
        self.assert_reads(path, H, 4, "slot,antenna*part,parts=phase:magnitude")

    def test_picks_join_and_one_layer_is_read(self):
        H = self.H
        self.assert_reads(H, H[:, [1, 2, 4, 5]], 4, "slot,subband[1:3+4:],antenna")
        self.assert_reads(H, H[..., [0, 3]], 2, "slot,subband,antenna[0+-1]")
        self.assert_reads(H.reshape(40, 24), H[:, [0, 2, 3]], 4, "slot,subband[0+2:4]*antenna")
        self.assertIn(
            "first of 6 layers", self.assert_reads(H, H[:, 0], 4, "slot,layer,antenna").reading
        )
        self.assert_reads(H, H[:, 2], 4, "slot,layer[2],antenna")
        self.assert_unread(H, (4, "slot,layer[:2],antenna"), "pick one, as layer[0]")

    def test_unwritten_slots_at_the_end_are_left_out(self):
        H, path, names = self.H.swapaxes(0, 1), self.folder / "a.nc", ("user", "slot", "antenna")
        whole = np.round(H * 1000)
        for kind, fill in (("f4", 9.96921e36), ("f8", 9.969209968386869e36), ("i2", -32767)):
            parts = np.stack([whole.real, whole.imag]).astype(kind)
            parts[:, :, 12:] = fill
            with netcdf_file(path, "w") as file:
                for name, size in zip(names, H.shape):
                    file.createDimension(name, size)
                for name, part in zip(("re", "im"), parts):
                    file.createVariable(name, kind, names)[:] = part
            self.assertIn("last 28 slots", self.assert_reads(path, whole[:, :12], 4).reading)
            with h5py.File(self.folder / "b.nc", "w") as file:
                for name, part in zip(("re", "im"), parts):
                    file[name] = part
                    for axis, label in zip(file[name].dims, names):
                        axis.label = label
            self.assert_reads(self.folder / "b.nc", whole[:, :12], 4)

    def test_doubles_of_whole_numbers_are_not_taken_for_complex64(self):
        path = self.folder / "a.dat"
        for scale, zeros in ((3, 0), (2000, 0), (2**23, 0), (2**30, 0), (100, 5000)):
            H = np.vstack([np.zeros((zeros, 4)), np.round(gaussian(self.random, 900, 4) * scale)])
            H.tofile(path)
            self.assert_unread(path, (4,), "--variable complex128")
            H.astype("c8").tofile(path)
            self.assert_reads(path, H.astype("c8"), 4)

    def test_a_key_of_several_fields_gives_the_users(self):
        H, path = self.H[:12, :3].swapaxes(0, 1), self.folder / "a.csv"

        def write(key, places, heading="key"):
            rows = (",".join([key.format(u, t), *map(str, H[u, t])]) for u, t in places)
            path.write_text("\n".join([f"{heading},a,b,c,d", *rows]))
            return path

        blocks = list(np.ndindex(3, 12))
        turns = sorted(blocks, key=lambda place: place[1])
        for key in ("ue{}_t{}", "run1/t{1:03}-User {0}", "UE{}", "ue{}_20240501_12:00:{:02}"):
            for places in (blocks, turns):
                self.assertEqual(self.assert_reads(write(key, places), H, 4).users, 3)
        self.assertEqual(self.assert_reads(write("ue{}_t{}", blocks, "user"), H, 4).users, 3)
        self.assertEqual(self.assert_reads(write("drop{}.{}", blocks), H, 4).drops, 3)
        for key, places in (("dev{}_pkt{}", turns), ("{}_{}", blocks), ("ue{}_t{}", blocks[1:])):
            self.assert_unread(write(key, places), (4,), "column 1 groups the rows")
        path.write_text(
            write("{}_{}", blocks)
            .read_text()
            .replace("\n0", "\nann")
            .replace("\n1", "\nbob")
            .replace("\n2", "\neve")
        )
        self.assert_unread(path, (4,), "column 1 groups the rows")
        path.write_text(write("ue{}_t{}", blocks).read_text().replace("ue0_t0,", "reference,"))
        self.assert_unread(path, (4,), "column 1 groups the rows")
        for key in ("{}.0", "{:.3e}", " ({:.1e}+0.0e+00j)"):
            self.assertEqual(self.assert_reads(write(key, turns, "user"), H, 4).users, 3)
        for key in ("ue0_t{1}", "2024-05-01T12:0{}:{:02}Z"):
            self.assertEqual(tuckercb.load_channels(write(key, blocks[:12]), 4).slots, 12)
        self.assertEqual(tuckercb.load_channels(write("12:0{}:{:02}", blocks, "time"), 4).slots, 36)


class qa_sources(ReadingCase):
    def test_a_pair_of_parts_may_come_first_or_last(self):
        for users, subbands in ((3, 5), (2, 2)):
            H = gaussian(self.random, users, 9, subbands, 4)
            values = H.transpose(0, 3, 1, 2).reshape(users, 1, 1, 4, 9, subbands)
            for axis in (0, -1):
                self.assert_reads(np.stack([values.real, values.imag], axis), H, "ula:4", "sionna")

    def test_deepmimos_last_axis_may_be_time(self):
        H = gaussian(self.random, 3, 70, 2, 5, 4)
        recording = self.assert_reads(H.transpose(0, 2, 4, 3, 1), H, 4, "deepmimo")
        self.assertEqual((recording.users, recording.slots), (3, 70))
        recording = self.assert_reads(H[:1].transpose(1, 2, 4, 3, 0), H[0], 4, "deepmimo")
        self.assertEqual((recording.users, recording.slots), (1, 70))

    def test_members_may_differ_only_in_an_axis_that_is_summed(self):
        users, path = [gaussian(self.random, 2, 4, n, 9) for n in (5, 1, 8)], self.folder / "a.mat"
        H = np.array([own.sum(2) for own in users]).transpose(0, 3, 1, 2)
        savemat(path, {"c": np.array([[(own,) for own in users]], [("coeff", object)])})
        self.assert_reads(path, H, "ula:4", "quadriga")
        writers.mat73(path, users)
        self.assert_reads(path, H, 4, "user,rx,antenna,other[sum],slot")
        writers.mat73(path, [users[0], users[2][..., :7]])
        self.assert_unread(path, (4, "user,rx,antenna,other[sum],slot"), "differ in slot")

    def test_csinets_subcarriers_are_over_angles(self):
        H = moving_channels(9, 30, "ula:16", 5).swapaxes(1, 2)
        recording = self.assert_reads(
            np.fft.fft(H, axis=1).reshape(9, -1), H.swapaxes(1, 2), 16, "csinet"
        )
        self.assertIn("angle*subband", recording.reading)

    def test_rows_of_eigenvectors_are_not_taken_for_csinets_images(self):
        H = moving_channels(30, 30, "ula:8", 6)
        H /= np.linalg.norm(H, axis=2, keepdims=True)
        parts = np.stack([H.real, H.imag], 3)
        for order, axes in (
            ((0, 1, 2, 3), "slot,subband*antenna*part"),
            ((0, 1, 3, 2), "slot,subband*part*antenna"),
            ((0, 3, 2, 1), "slot,part*antenna*subband"),
        ):
            values = parts.transpose(order).reshape(30, -1)
            self.assert_unread(values, (8, "csinet"), "offset of 0.5", f"'{axes}'")
            self.assertEqual(tuckercb.check_recording(self.assert_reads(values, H, 8, axes)), [])
            (found,) = tuckercb.check_recording(
                tuckercb.load_channels(values, 8, "csinet,offset=0")
            )
            self.assertEqual(str(found.cure), axes)

    def test_many_subbands_are_offered_as_such(self):
        self.assert_unread(gaussian(self.random, 70, 256, 4), (4,), "slot,subband,antenna")
        H = moving_channels(70, 3, "ula:4", 16, delay_spread=30e-9)
        H[:, 8] = gaussian(self.random, 70, 4)
        self.assert_unread(H, (4,), "slot,subband,antenna")

    def test_a_folder_or_a_pattern_stacks_in_natural_order(self):
        H, axes = gaussian(self.random, 12, 3, 4).astype("c8"), "slot,subband,antenna"
        for name in ("c.npy", "v73.mat", "a.csv", "a.sigmf-data", "a.nc"):
            folder = self.folder / f"run [{name}]"
            folder.mkdir()
            (folder / "README.txt").write_text("12 samples")
            for number, one in enumerate(H):
                writers.FORMATS[name][0](folder / f"sample{number}{name}", one)
            self.assertIn("12 files", self.assert_reads(folder, H, 4, axes).reading)
        for number, one in enumerate(H):
            np.save(self.folder / f"h{number}.npy", one)
            np.save(self.folder / f"place{number}.npy", np.ones(3))
        self.assert_unread(self.folder, (4, axes), "h*.npy", "place*.npy")
        made = tuckercb.recording_source(self.folder / "h*.npy", 4, 0, axes, normalize=False)
        self.assert_same(through(made).rows.ravel(), H.ravel())
        self.assert_unread(self.folder / "g*.npy", (4, axes), "no file matches")
        np.save(self.folder / "h7.npy", H[7, :2])
        self.assert_unread(self.folder / "h*.npy", (4, axes), "h7.npy", "(3, 4)")

    def test_a_file_meta_sink_is_read_without_gnu_radio(self):
        H = gaussian(self.random, 50, 4).astype("c8")
        writers.meta_sink(self.folder / "a.dat", H, segment=16)
        with mock.patch.dict(sys.modules, {"pmt": None, "gnuradio": None}):
            self.assert_reads(self.folder / "a.dat", H, 4)

    def test_pointers_and_tfrecords_are_named(self):
        pointer = f"version https://git-lfs.github.com/spec/v1\noid sha256:{'0' * 64}\nsize 99999\n"
        writers.sigmf(self.folder / "a.sigmf-data", np.ones((4, 4), "c8"))
        for name in ("a.sigmf-data", "a.npy", "a.h5", "a.mat", "a.csv", "a.dat", "b.sigmf"):
            (self.folder / name).write_text(pointer)
            self.assert_unread(self.folder / name, (4,), "Git LFS", "git lfs pull")
            self.assert_refused(lambda: tuckercb.recording_source(self.folder / name, 4), "LFS")
        # The checksum of a length of 4551, as TensorFlow writes it.
        (self.folder / "a.dat").write_bytes(struct.pack("<QI", 4551, 0x1BF04328) + bytes(4555))
        self.assert_unread(self.folder / "a.dat", (4,), "TFRecord", "Python")


if __name__ == "__main__":
    main()
