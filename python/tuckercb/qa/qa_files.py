# SPDX-License-Identifier: GPL-3.0-or-later
"""Files as people save them."""

import csv
import json
import pickle
import tarfile

import h5py
import numpy as np
from gnuradio import blocks, gr, tuckercb
from scipy.io import savemat

from support import (
    COMMAND,
    OUTSIDE,
    TestCase,
    gaussian,
    main,
    needs_outside_data,
    peak_megabytes,
    second_tier,
    source,
    through,
)


class FileCase(TestCase):
    def setUp(self):
        super().setUp()
        self.channels = gaussian(self.random, 3, 70, 4).astype(np.complex64)
        self.rows = self.channels[0]

    def assert_loads(self, name, expected, tolerance=1e-6, **settings):
        recording = tuckercb.load_channels(self.folder / name, 4, **settings)
        self.assert_close(np.asarray(recording), np.reshape(expected, (-1, 70, 4)), tolerance)
        return recording

    def assert_unread(self, name, *words, antennas=4, **settings):
        self.assert_refused(
            lambda: tuckercb.load_channels(self.folder / name, antennas, **settings),
            str(name),
            *words,
        )

    def write(self, name, text, encoding="utf-8"):
        (self.folder / name).write_bytes(text.encode(encoding))
        return self.folder / name


class qa_containers(FileCase):
    def forms(self):
        real, imaginary = self.channels.real, self.channels.imag
        yield {"h": self.channels}
        yield {"h": np.asfortranarray(self.channels.astype(complex))}
        yield {"h": np.stack([real, imaginary], axis=-1)}
        for first, second in (("h_re", "h_im"), ("Hreal", "Himag"), ("I", "Q")):
            yield {second: imaginary, first: real, "places": np.ones((4, 2))}

    def test_every_form_of_complex_in_every_container(self):
        for form in self.forms():
            np.savez(self.folder / "a.npz", **form)
            np.savez_compressed(self.folder / "b.npz", **form)
            savemat(self.folder / "v5.mat", form)
            savemat(self.folder / "v7.mat", {"result": form}, do_compression=True)
            with h5py.File(self.folder / "a.h5", "w") as file:
                for name, values in form.items():
                    file.create_dataset(f"run/{name}", data=values, compression="gzip")
            for name in ("a.npz", "b.npz", "v5.mat", "v7.mat", "a.h5"):
                with self.subTest(name=name, form=list(form)):
                    self.assert_loads(name, self.channels)

    def test_compounds_and_matlabs_reversed_axes(self):
        compound = np.empty(self.channels.shape, [("real", ">f8"), ("imag", ">f8")])
        compound["real"], compound["imag"] = self.channels.real, self.channels.imag
        np.save(self.folder / "a.npy", compound)
        with h5py.File(self.folder / "a.mat", "w", userblock_size=512) as file:
            file["H"] = compound.T
        with open(self.folder / "a.mat", "r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file")
        for name in ("a.npy", "a.mat"):
            self.assert_loads(name, self.channels, axes="user,slot,antenna")

    def test_sigmf_types_pairs_and_archives(self):
        parts = self.rows.view(np.float32) / 8
        for datatype, dtype, scale, zero in (
            ("cf32_le", "<f4", 1, 0),
            ("cf64_be", ">f8", 1, 0),
            ("ci16_be", ">i2", 2**15, 0),
            ("ci32_le", "<i4", 2**31, 0),
            ("ci8", "i1", 2**7, 0),
            ("cu8", "u1", 2**7, 2**7),
            ("cu16_le", "<u2", 2**15, 2**15),
        ):
            (parts.astype(float) * scale + zero).astype(dtype).tofile(self.folder / "a.sigmf-data")
            self.write(
                "a.sigmf-meta",
                json.dumps({"global": {"core:datatype": datatype, "core:num_channels": 4}}),
            )
            with tarfile.open(self.folder / "b.sigmf", "w") as archive:
                for name in ("a.sigmf-meta", "a.sigmf-data"):
                    archive.add(self.folder / name, f"a/{name}")
            for name in ("a", "a.sigmf-meta", "a.sigmf-data", "b.sigmf"):
                self.assert_loads(name, self.rows / 8, 1e-6 + 1.5 * (scale > 1) / scale)
        self.assert_unread("a.sigmf-meta", "4 antennas", "8", antennas=8)

    def test_raw_samples_from_a_file_sink(self):
        graph = gr.top_block()
        sink = blocks.file_sink(96, str(self.folder / "a.dat"))
        graph.connect(source(self.channels.transpose(1, 0, 2).reshape(70, 12)), sink)
        graph.run()
        sink.close()
        self.assert_loads("a.dat", self.channels, axes="slot,user=3,antenna")
        self.assertEqual(tuckercb.load_channels(self.folder / "a.dat", 4).slots, 210)
        self.assert_unread("a.dat", "840", "11", antennas=11)

    def test_several_slot_axes_and_subbands_read_in_any_range(self):
        values = gaussian(self.random, 5, 4, 2, 3, 7, 2).astype(np.complex64)
        np.save(self.folder / "a.npy", values)
        recording = tuckercb.load_channels(
            self.folder / "a.npy", 4, "slot,antenna,user,subband,slot,slot"
        )
        expected = values.transpose(2, 0, 4, 5, 3, 1).reshape(2, 70, 12)
        for start, stop in np.sort(self.random.choice(71, (40, 2), replace=True)):
            if start < stop:
                self.assert_same(recording.read(1, start, stop), expected[1, start:stop])
        replayed = through(
            tuckercb.recording_source(recording, 4, 1, normalize=False, repeat=True), slots=420
        )
        self.assert_same(replayed.rows, np.tile(expected[1].reshape(210, 4), (2, 1)))

    def test_it_asks_where_it_cannot_know(self):
        np.savez(
            self.folder / "a.npz",
            up=self.channels,
            down=2 * self.channels,
            small=self.channels[:, :9],
        )
        self.assert_unread("a.npz", "--variable", "up (3, 70, 4)", "down (3, 70, 4)")
        self.assertIn(
            "70 slots", self.assert_loads("a.npz", 2 * self.channels, variable="down").reading
        )
        self.assert_unread(
            "a.npz", "--axes", "user,slot,antenna", "slot,user,antenna", variable="small"
        )
        self.assert_unread("a.npz", "'left'", "down", variable="left")

    def test_refusals_name_the_cause(self):
        np.save(self.folder / "real.npy", self.channels.real)
        self.assert_unread("real.npy", "real")
        np.save(self.folder / "objects.npy", np.array([{}]))
        self.assert_unread("objects.npy", "unpickled")
        (self.folder / "a.pkl").write_bytes(pickle.dumps(self.channels))
        self.assert_unread("a.pkl", "pickle")
        np.save(self.folder / "r.npy", self.rows.T @ self.rows.conj())
        self.assert_unread("r.npy", "covariance")

    def test_every_truncated_file_is_called_so(self):
        np.savez(self.folder / "a.npz", h=self.channels)
        savemat(self.folder / "a.mat", {"h": self.channels})
        savemat(self.folder / "b.mat", {"h": self.channels}, do_compression=True)
        with h5py.File(self.folder / "a.h5", "w") as file:
            file["h"] = self.channels
        for name in ("a.npy", "a.sigmf-data", "b.sigmf"):
            tuckercb.save_array(self.folder / name, self.channels)
        for name in ("a.npy", "a.npz", "a.mat", "b.mat", "a.h5", "a.sigmf-data", "b.sigmf"):
            whole = (self.folder / name).read_bytes()
            for size in (3, 40, 150, 2240, 5000):
                with self.subTest(name=name, size=size):
                    (self.folder / name).write_bytes(whole[:size])
                    self.assert_unread(name, "truncated")

    @needs_outside_data
    def test_other_peoples_files(self):
        from scipy.io import loadmat

        folder = OUTSIDE / "data/formats"
        path = folder / "quadriga_8x4x2_v5.mat"
        self.assert_unread(path, "--axes", antennas=64)
        self.assert_close(
            np.asarray(tuckercb.load_channels(path, 64, "user,slot,antenna,slot")),
            loadmat(path)["coeff"].transpose(0, 1, 3, 2).reshape(4, 24, 64),
        )
        path = folder / "quadriga_ula32_v7.mat"
        self.assert_close(tuckercb.load_channels(path, 32).read(0), loadmat(path)["H"].T)
        self.assertEqual(tuckercb.load_channels(folder / "renew_samples_v7.mat", 8).slots, 4166)
        self.assert_unread(folder / "covariances_v73.mat", "covariance", antennas=None)
        self.assert_unread(folder / "sigmf_logo.sigmf-meta", "real", "ri16_le", antennas=2)


class qa_text(FileCase):
    def table(self, cell, delimiter=",", rows=None):
        return "".join(
            delimiter.join(map(cell, row)) + "\n" for row in (self.rows if rows is None else rows)
        )

    def test_csv_as_it_is_written(self):
        plain = self.table(lambda x: f"{x.real:.8f}{x.imag:+.8f}i")
        pairs = self.table(lambda x: f"{x.real:.8e},{x.imag:.8e}")
        halves = self.table(str, rows=np.hstack([self.rows.real, self.rows.imag]))
        numbered = "".join(f"{row},{line}\n" for row, line in enumerate(plain.splitlines()))
        for text, encoding in (
            (plain, "utf-8"),
            (plain, "utf-8-sig"),
            (plain, "utf-16"),
            (plain, "utf-16-be"),
            (self.table(lambda x: f" ({x.real}{x.imag:+}j)", " "), "utf-8"),
            (self.table(lambda x: f'"{x.real} + {x.imag}i"'), "utf-8"),
            (
                "Messung vom 3. März, Lauf 2\r\n\r\na;b;c;d\r\n"
                + plain.replace(",", ";").replace(".", ",").replace("\n", "\r\n;;;\r\n"),
                "cp1252",
            ),
            ("sep=,\n" + plain.replace("\n", ",\n\n"), "utf-8"),
            (",0,1,2,3\n" + numbered, "utf-8"),
            ("slot,a,b,c,d\n" + numbered, "utf-8"),
            (pairs, "utf-8"),
            ("# I0,Q0,I1,Q1,I2,Q2,I3,Q3\n" + pairs, "utf-8"),
            ("re0\tre1\tre2\tre3\tim0\tim1\tim2\tim3\n" + halves.replace(",", "\t"), "utf-16"),
        ):
            with self.subTest(text[:60]):
                self.assert_loads(self.write("a.csv", text, encoding), self.rows)
        self.assert_loads(self.write("a.csv", halves), self.rows, variable="halves")
        self.assertIn("in turn", self.assert_loads(self.write("a.csv", pairs), self.rows).reading)

    def test_bad_tables_name_their_line(self):
        plain = self.table(str)
        self.assert_unread(self.write("a.csv", plain[:-40]), "line 70", "truncated")
        self.assert_unread(self.write("a.csv", plain + "1j,oops,2j,3j\n"), "line 71", "oops")
        self.assert_unread(self.write("a.csv", self.table(lambda x: str(x.real))), "real")
        self.assert_unread(self.write("a.csv", "ue,a,b\n0,1j,2j\n0,1j,2j\n1,1j,2j\n"), "groups")

    def test_headings_are_believed_only_where_they_are_sound(self):
        pairs = self.table(lambda x: f"{x.real},{x.imag}")
        numbered = "".join(f"{n},{row},ok\n" for n, row in enumerate(self.table(str).splitlines()))
        for text in ("My run,,,\n" + self.table(str), "re,im," * 4 + "\n" + pairs, numbered):
            self.assert_loads(self.write("a.csv", text), self.rows)
        backwards = "".join(f"h{n}_re,h{n}_im," for n in (3, 2, 1, 0))
        self.assert_loads(self.write("a.csv", f"{backwards}\n{pairs}"), self.rows[:, ::-1])
        self.assert_unread(self.write("a.csv", "mag,phase," * 4 + "\n" + pairs), "real")
        self.assert_unread(self.write("a.csv", "1j,O,2j,3j\n" + self.table(str)), "line 1", "'O'")
        self.assert_unread(self.write("a.csv", "snr,re,im\n3.5,1,2\n4.5,1,2\n"), "'snr'")
        square = [[0, 0, 0], [0, 0.5, 0], [0, 0, 0.5], [0, 0.5, 0.5]]
        for title in ("My panel,", "# 2x2 panel", "Antenna positions", "y,height"):
            rows = self.table(str, "," if "," in title else " ", np.array(square)[:, 1:])
            path = self.write("a.csv", f"{title}\n{rows}")
            self.assertEqual(tuckercb.read_array(path).positions, square)

    def test_other_raw_types_and_side_variables_are_not_taken_for_channels(self):
        gaussian(self.random, 70, 4).tofile(self.folder / "double.dat")
        self.random.integers(-999, 999, 800).astype("i2").tofile(self.folder / "short.dat")
        np.savez(self.folder / "a.npz", H=self.rows.real, places=np.ones((4, 2)))
        for name, cause in (
            ("double.dat", "complex64"),
            ("short.dat", "complex64"),
            ("a.npz", "real"),
        ):
            self.assert_unread(name, cause)

    def test_rows_with_gaps_are_skipped_and_counted(self):
        path = self.write("=a.csv", self.table(str) + "1j,,2j,3j\nNaN+NaNi,1j,1j,1j\n")
        self.succeed(
            COMMAND,
            "evaluate",
            path.name,
            "--array",
            "ula:4",
            "--bits",
            4,
            "--csv",
            "out.csv",
            cwd=self.folder,
        )
        with open(self.folder / "out.csv") as file:
            (row,) = csv.DictReader(file)
        self.assertEqual((row["skipped_slots"], row["file"]), ("2", "'=a.csv"))

    def test_positions_and_codebooks_get_the_same_care(self):
        expected = [[0, 0, 0], [0, 0.5, 0], [0, 0, -1.25]]
        for text in (
            "0 0 0\n0 0.5 0\n0 0 -1.25",
            "0,0\n0.5,0\n\n0,-1.25\n",
            "My array\nName;Z;Y\nA;0;0\nB;0;0,5\nC;-1,25;0\n",
            "antenna,x,y,z\n1,0,0,0\n2,0,.5,0\n3,0,0,-1.25\n",
        ):
            self.assertEqual(
                tuckercb.read_array(self.write("a.csv", text, "utf-16")).positions, expected
            )
        self.assert_refused(
            lambda: tuckercb.read_array(self.write("a.csv", "y (mm),z (mm)\n0,0\n")), "wavelengths"
        )
        words = self.rows[:8] / np.linalg.norm(self.rows[:8], axis=1, keepdims=True)
        savemat(self.folder / "a.mat", {"C": words.T, "bits": 3})
        self.write(
            "a.csv", self.table(lambda x: f"{x.real};{x.imag}", ";", words).replace(".", ",")
        )
        for name in ("a.mat", "a.csv"):
            scheme = tuckercb.scheme("rvq", [4], 3, base=self.folder / name)
            self.assert_close(scheme.codebook().codewords(), words)


class qa_saving(FileCase):
    def test_what_is_saved_reads_back_the_same(self):
        for values in (
            self.channels,
            self.channels.astype(complex),
            self.rows.real[:, :2],
            np.arange(9, dtype=np.uint8),
        ):
            for name in ("a.npy", "a.sigmf-meta", "b.sigmf"):
                tuckercb.save_array(self.folder / name, values)
                found = tuckercb.load_array(self.folder / name)
                self.assert_same(found, values)
                self.assertEqual(found.dtype, values.dtype)

    def test_the_sink_writes_what_the_source_replays(self):
        for name in ("a.npy", "a.sigmf-data"):
            graph = gr.top_block()
            sink = tuckercb.recording_sink(self.folder / name, 4, users=3)
            for user, rows in enumerate(self.channels):
                graph.connect(source(rows), (sink, user))
            graph.run()
            self.assert_loads(name, self.channels, 0)
        self.assert_same(np.load(self.folder / "a.npy"), self.channels.transpose(1, 0, 2))

    @second_tier
    def test_ten_times_the_slots_take_no_more_memory(self):
        peaks = []
        for slots in (20_000, 200_000):
            np.save(
                self.folder / "a.npy",
                np.tile(gaussian(self.random, 1000, 64).astype("c8"), (slots // 1000, 1)),
            )
            peaks.append(
                peak_megabytes(
                    f"evaluate {self.folder / 'a.npy'} --bits 4 --train 100 " "--codebooks 1"
                )
            )
        self.assertLess(peaks[1] - peaks[0], 15)


if __name__ == "__main__":
    main()
