# SPDX-License-Identifier: GPL-3.0-or-later
"""The layouts that the field's tools save, and the mistakes that their files invite."""

import json
import shlex

import h5py
import numpy as np
from gnuradio import tuckercb
from scipy.io import savemat

import writers
from support import (
    COMMAND,
    OUTSIDE,
    TestCase,
    gaussian,
    main,
    model_drop,
    needs_outside_data,
    run,
    through,
)

PANEL = "ura:4x2x2"


def panel_channels(array=PANEL, users=2, slots=70, subbands=3, receivers=2):
    """As (user, slot, rx, subband, pol, v, h)."""
    layout = tuckercb.layout(array, subbands, receivers)
    sources = [tuckercb.channel_source(layout, channel="cdl-c", user=n) for n in range(users)]
    rows = np.array([through(one, slots=slots).rows for one in sources])
    return rows.reshape(users, slots, receivers, subbands, *layout.array_shape[::-1])


class FieldCase(TestCase):
    def saved(self, values, name="a.npy"):
        np.save(self.folder / name, values)
        return self.folder / name

    def assert_reads(self, path, expected, *arguments, **settings):
        recording = tuckercb.load_channels(path, *arguments, **settings)
        self.assert_close(np.asarray(recording).ravel(), np.ravel(expected), 2e-5)
        return recording

    def assert_unread(self, path, arguments, *words):
        self.assert_refused(lambda: tuckercb.load_channels(path, *arguments), *words)

    def findings(self, values, array, axes):
        return tuckercb.check_recording(tuckercb.load_channels(self.saved(values), array, axes))


class qa_tools(FieldCase):
    @classmethod
    def setUpClass(cls):
        cls.H = panel_channels()

    def test_sionna_has_seven_axes_and_columns_of_ports(self):
        ports = self.H.swapaxes(5, 6).reshape(2, 7, 10, 2, 3, 16)  # user, batch, step, rx, subband
        values = ports.transpose(1, 0, 3, 5, 2, 4)[:, :, :, np.newaxis]
        recording = self.assert_reads(self.saved(values), self.H, PANEL, "sionna")
        self.assertIn("2 vertical, then 4 horizontal, then 2 polarization", recording.reading)
        path = self.saved(np.concatenate([0 * values, values], axis=3))
        self.assert_unread(path, (PANEL, "sionna"), "other[0]")
        self.assert_reads(path, self.H, PANEL, "sionna,other[1]")
        layout = tuckercb.layout(PANEL, 3, 2)
        replayed = tuckercb.recording_source(path, layout, 1, "sionna,other[1]", normalize=False)
        self.assert_same(through(replayed).rows.ravel(), self.H[1].ravel())

    def test_quadriga_has_a_struct_for_each_user_and_the_polarization_first(self):
        users = self.H.transpose(0, 2, 6, 5, 4, 3, 1).reshape(2, 2, 16, 3, 70)
        structs = np.array([[("rx", own) for own in users]], [("name", object), ("coeff", object)])
        path = self.folder / "a.mat"
        savemat(path, {"c": structs, "fr": writers.cells(users)})
        self.assert_unread(path, (PANEL, "quadriga"), "--variable", "c/coeff", "fr")
        self.assert_reads(path, self.H.sum(3), PANEL, "quadriga", "c.coeff")
        self.assert_reads(path, self.H, PANEL, "quadriga", "fr")
        self.assert_reads(path, self.H[1], PANEL, "quadriga", "fr/2")
        savemat(path, {"H": users[0, ..., 0]})  # MATLAB drops a last axis of one.
        self.assert_reads(path, self.H[0, 0], PANEL, "quadriga")

    def test_matlabs_grid_is_asked_about_and_thinned(self):
        grid, path = gaussian(self.random, 624, 14, 1, 32).astype("c8"), self.folder / "a.mat"
        writers.mat73(path, grid)
        self.assert_unread(path, (32,), "--axes", "matlab")
        self.assert_unread(grid.repeat(2, 2), ("ura:8x2x2", "matlab"), "39936", "subband[::48]")
        expected = grid[::48].reshape(13, 14, 2, 8, 2).transpose(1, 0, 2, 4, 3)
        self.assert_reads(path, expected, "ura:8x2x2", "matlab,subband[::48]")

    def test_deepmimos_positions_are_slots_and_the_dark_ones_get_one_line(self):
        values = self.H[0, :, :1].reshape(70, 1, 3, 16).swapaxes(2, 3).copy()
        values[40:60] = 0
        path = self.saved(values)
        self.assert_unread(path, (16,), "--axes", "deepmimo")
        done = run(COMMAND, "evaluate", path, *"--array ula:16 --axes deepmimo --bits 4".split())
        self.assertEqual(len((done.stdout + done.stderr).splitlines()), 4, done.stderr)
        self.assertIn("skipped 20", done.stderr)
        users = writers.cells([{"channel": own, "loc": np.ones(3)} for own in values])
        savemat(self.folder / "a.mat", {"DeepMIMO_dataset": writers.cells([{"user": users}])})
        self.assert_reads(self.folder / "a.mat", values.swapaxes(2, 3), 16, "deepmimo")

    def test_csinets_images_are_turned_back(self):
        H = self.H[0, :, 0].reshape(70, 3, 16) / 100
        angles, delays = (
            np.exp(-2j * np.pi * np.outer(n, n) / len(n)) for n in (range(16), range(3))
        )
        image = np.einsum("sfn,na,fd->sad", H, angles, delays.conj() / 3) + 0.5 + 0.5j
        parts, path = np.stack([image.real, image.imag], axis=1), self.folder / "a.mat"
        for values in (
            parts.reshape(70, -1),
            parts,
            np.moveaxis(parts, 1, 3),
            H.swapaxes(1, 2).reshape(70, -1),
        ):
            savemat(path, {"HT": values})
            self.assert_reads(path, H, 16, "csinet")
        self.assert_reads(path, H, 16, "slot,antenna=16,subband=3")
        savemat(path, {"HT": parts.reshape(70, -1)})
        self.assert_unread(path, (16,), "real", "csinet")

    def test_ports_may_be_several_axes_and_cells_are_asked_about(self):
        H = self.H[:, :60, 0, 0]
        self.assert_reads(self.saved(H), H, 16, "user,slot,antenna,antenna,antenna")
        self.assert_unread(self.saved(H), (PANEL, "user,slot,pol,h,v"), "horizontal is 2", "4")
        path = self.folder / "a.mat"
        savemat(path, {"H": writers.cells(H.reshape(2, 60, 16))})
        self.assert_unread(path, (16,), "user,slot,antenna", "slot,user,antenna")
        savemat(path, {"H": writers.cells([H[0].reshape(60, 16), H[1, :50].reshape(50, 16)])})
        self.assert_unread(path, (16,), "shapes differ", "H/2 (50, 16)")

    def test_cells_in_rows_and_columns_empty_cells_and_numbered_groups_stack(self):
        H, path = self.H[:, :, 0, 0].reshape(2, 70, 1, 16), self.folder / "a.mat"
        table = np.vstack([writers.cells(own) for own in H])
        table[1, 5] = np.empty((0, 0))
        savemat(path, {"H": table})
        found = np.asarray(tuckercb.load_channels(path, 16))
        self.assertEqual(np.argwhere(np.isnan(found).any(2)).tolist(), [[1, 5]])
        self.assert_same(found[:, 6:], H[:, 6:, 0])
        with h5py.File(self.folder / "a.h5", "w") as file:
            for slot, row in enumerate(H[0]):
                file[f"frame_{slot}/H"] = row
        self.assert_reads(self.folder / "a.h5", H[0], 16)
        np.savez(self.folder / "a.npz", H1=H[0, 0], H2=H[0, 1])
        self.assert_unread(self.folder / "a.npz", (16,), "--variable")

    def test_subbands_are_not_taken_for_users(self):
        self.assert_unread(self.saved(self.H[0, :, 0].reshape(70, 3, 16)), (16,), "slot,subband")

    def test_mistakes_in_the_axes_are_named(self):
        path = self.saved(self.H[:, :, 0, 0].reshape(2, 70, 16))
        for axes, words in (
            ("user,time,antenna", ["'time'", "slot"]),
            ("user,slot,subband", ["lack 'antenna'"]),
            ("user[2],slot,antenna", ["user[2]", "2 entries"]),
            ("user,slot[::0],antenna", ["[::0]"]),
            ("user,slot,h*v*pol", ["give all sizes", "ura:"]),
            ("user,slot*subband=4,antenna", ["70", "4"]),
            ("user,slot,antenna,offset=half", ["'half'"]),
            ("part,slot,antenna", ["part", "real"]),
            ("sionna", ["sionna", "(2, 70, 16)"]),
        ):
            self.assert_unread(path, (16, axes), *words)


class qa_plausibility(FieldCase):
    def test_a_wrong_order_of_ports_is_named_with_its_cure(self):
        for array, order in (
            (PANEL, (2, 1, 0)),
            ("ura:8x4x2", (1, 2, 0)),
            ("ura:8x2x2", (0, 2, 1)),
        ):
            H = panel_channels(array, 3, 100, 1, 1)[:, :, 0, 0]
            self.assertEqual(self.findings(H, array, "user,slot,pol,v,h"), [])
            values = H.transpose(0, 1, *np.add(order, 2)).reshape(3, 100, -1)
            (found,) = self.findings(values, array, "user,slot,antenna")
            self.assertIn("order of ports", str(found))
            recording = self.assert_reads(self.folder / "a.npy", H, array, str(found.cure))
            self.assertEqual(tuckercb.check_recording(recording), [])

    def test_a_panel_that_is_given_the_wrong_way_round_is_named(self):
        H = panel_channels("ura:8x2x2", 3, 100, 1, 1)[:, :, 0, 0]
        (found,) = self.findings(H.reshape(3, 100, -1), "ura:2x8x2", "user,slot,antenna")
        self.assertIn("or else the panel is ura:8x2x2", str(found))
        (found,) = self.findings(H.T.reshape(-1, 100, 3), "ura:8x2x2", "antenna,slot,user")
        self.assertNotIn("the panel is", str(found))

    def test_sound_channels_get_no_warning(self):
        for array in ("ura:8x2x2", "ura:4x4", "ucca:4x8", "ula:8"):
            for model in ({"channel": "cdl-d"}, {"phase_error": 180}, {"spread": 20, "speed": 1}):
                H = np.array([model_drop(60, array, user=user, **model)[1] for user in range(2)])
                self.assertEqual(self.findings(H, array, "user,slot,antenna"), [], (array, model))

    def test_offsets_dead_antennas_and_fill_values_are_named(self):
        H, axes = gaussian(self.random, 2, 70, 8).astype("c8"), "user,slot,antenna"
        (found,) = self.findings(H / 20 + 0.5 + 0.5j, 8, axes)
        self.assertIn(f"{axes},offset=0.5", str(found))
        dead, gap = H.copy(), H.copy()
        dead[1, :, 2:4], gap[0, 9] = 0, -9999
        self.assertIn("user 1: antennas 2 to 3", str(*self.findings(dead, 8, axes)))
        (found,) = self.findings(gap, 8, axes)
        self.assert_mistake(["evaluate", self.folder / "a.npy", "--array", "ula:8"], "fill=-9999")
        rows = np.asarray(tuckercb.load_channels(self.folder / "a.npy", 8, str(found.cure)))
        self.assertEqual(np.argwhere(np.isnan(rows).any(2)).tolist(), [[0, 9]])
        H[:, :, 5] = np.nan
        self.assert_mistake(["evaluate", self.saved(H), "--array", "ula:8"], "antenna 5")

    def test_a_wrong_sample_type_and_a_folded_stream_are_named(self):
        H, path = gaussian(self.random, 200, 8).astype("c8"), self.folder / "a.bin"
        self.assertIn("byte order", str(*self.findings(H.byteswap(), 8, "slot,antenna")))
        self.assertIn(
            "phase", str(*self.findings(abs(H) + 1j * np.angle(H), 8, "slot,antenna")[:1])
        )
        H.astype("c16").tofile(path)
        self.assert_unread(path, (8,), "--variable complex128")
        self.assertIn("folded", self.assert_reads(path, H, 8, variable="complex128").reading)
        stream = np.convolve(H.ravel(), np.ones(8), "same").reshape(-1, 8)
        self.assertIn("one stream", str(*self.findings(stream, 8, "slot,antenna")))

    def test_empty_subcarriers_are_left_out_and_named(self):
        H = np.repeat(model_drop(24, "ula:4")[1][:, np.newaxis], 16, axis=1)
        H[:, [0, 7, 8, 9]] = 0
        path, axes = self.saved(H), "slot,subband,antenna"
        done = run(
            COMMAND, "evaluate", path, *f"--array ula:4 --axes {axes} --bits 4 --json".split()
        )
        self.assertIn("subbands 0, 7 to 9", done.stderr)
        (row,) = json.loads(done.stdout)["rows"]
        self.assertEqual((row["subbands"], row["skipped_slots"]), (12, 0))
        for subbands in (12, 16):
            made = tuckercb.recording_source(path, 4, axes=axes, subbands=subbands)
            self.assertEqual(np.count_nonzero(through(made).rows), 24 * 12 * 4)
            self.assertIn("subbands 0, 7 to 9", *made.warnings())


class qa_formats(FieldCase):
    def setUp(self):
        super().setUp()
        self.H = gaussian(self.random, 4, 60, 4).astype("c8")

    def test_netcdf_names_its_axes_and_its_gaps(self):
        path = self.folder / "a.nc"
        writers.netcdf(path, self.H, ["user", "slot", "antenna"])
        self.assert_reads(path, self.H, 4)
        with h5py.File(path, "w") as file:
            for name, part in (("csi_real", self.H.real), ("csi_imag", self.H.imag)):
                file[name] = np.round(part * 1000).astype("i2")
                file[name][1, 5] = -32767
                file[name].attrs.update({"_FillValue": -32767, "scale_factor": 0.001})
        found = np.asarray(tuckercb.load_channels(path, 4, "user,slot,antenna"))
        self.assertEqual(np.argwhere(np.isnan(found).any(2)).tolist(), [[1, 5]])
        self.assert_close(found[0], self.H[0], 1e-3)

    def test_hdf5_links_are_followed_once(self):
        writers.hdf5(self.folder / "far.h5", self.H[0])
        with h5py.File(self.folder / "a.h5", "w", userblock_size=1024) as file:
            file["z/outside"] = h5py.ExternalLink("far.h5", "/h")
            for name, target in (("z/round", "/z"), ("zz", "/z/outside"), ("broken", "/none")):
                file[name] = h5py.SoftLink(target)
        for variable in (None, "zz", "z/outside"):
            self.assert_reads(self.folder / "a.h5", self.H[0], 4, variable=variable)

    def test_sigmf_headers_collections_and_required_extensions(self):
        path, rows = self.folder / "a.sigmf-data", self.H[0]
        captures = [{"core:sample_start": n, "core:header_bytes": 3} for n in (0, 20)]
        extensions = {"core:extensions": [{"name": "odd", "version": "1.0.0", "optional": False}]}
        writers.sigmf(path, rows, captures, **extensions)
        path.write_bytes(b"one" + rows[:20].tobytes() + b"two" + rows[20:].tobytes())
        self.assertIn("requires the extension odd", self.assert_reads(path, rows, 4).reading)
        path = self.folder / "a.sigmf-collection"
        writers.collection(path, [*rows.T[:3], rows[:58, 3]])
        self.assertIn("shortest", self.assert_reads(path, rows[:58], 4).reading)
        one = tuckercb.load_channels(self.folder / "member4.sigmf-meta", 4)
        self.assertIn("one stream, folded", one.reading)

    def test_octaves_text_is_named(self):
        for name in ("a.mat", "a.txt"):
            (self.folder / name).write_text("# Created by Octave 7.3.0\n# name: H\n (1,2) (3,4)\n")
            self.assert_unread(self.folder / name, (2,), "Octave", "save -v7")

    def table(self, heading, firsts, rows, cell=str):
        lines = [",".join([str(first), *map(cell, row)]) for first, row in zip(firsts, rows)]
        (self.folder / "a.csv").write_text("\n".join([heading, *lines]))
        return self.folder / "a.csv"

    def test_tables_with_users_units_a_coarse_clock_or_thousands(self):
        pairs, names = np.round(self.H * 900).view("f4").astype(int), "I0,Q0,I1,Q1,I2,Q2,I3,Q3"
        H, labels = np.round(self.H * 900), ["UE1", "UE2", "UE3", "UE4"]
        blocks, turns = np.repeat(labels, 60), labels * 60
        self.assert_reads(self.table(f"user,{names}", blocks, pairs.reshape(240, 8)), H, 4)
        self.assert_reads(self.table(f"UE,{names}", turns, np.hstack(pairs).reshape(240, 8)), H, 4)
        self.assert_unread(
            self.table(f"user,{names}", blocks[1:], pairs.reshape(240, 8)), (4,), "groups"
        )
        path = self.table(
            f"time,{names}", np.repeat(range(60), 4), np.hstack(pairs).reshape(240, 8)
        )
        self.assert_unread(path, (4,), "groups")
        self.assert_reads(path, H, 4, "slot*user=4,antenna")
        self.assert_reads(self.table(f"time,{names}", np.arange(60) * 2 // 3, pairs[0]), H[0], 4)
        self.assert_reads(self.table(f"time,{names}\ns" + ",mV" * 8, range(60), pairs[0]), H[0], 4)
        path = self.table(f"time,{names}", range(60), pairs[0], lambda value: f'"{value:,}"')
        self.assert_unread(path, (4,), "line", "thousands")
        path.write_text(
            path.read_text().replace(",", ";").replace('"1;', '"1.').replace('"-1;', '"-1.')
        )
        self.assert_unread(path, (4,), "line", "thousands")
        path = self.table(
            f"time,{names}", range(60), pairs[0] / 1000, lambda x: f'"{x}"'.replace(".", ",")
        )
        self.assert_reads(path, H[0] / 1000, 4)


class qa_inspect(FieldCase):
    def lines(self, *arguments):
        printed = self.succeed(COMMAND, *arguments, cwd=self.folder)
        found = [line for line in printed.splitlines() if line.startswith("  gr_tuckercb")]
        return printed, [shlex.split(line, comments=True)[1:] for line in found]

    def test_its_lines_lead_from_a_strange_file_to_the_right_score(self):
        H = panel_channels(PANEL, 3, 60, 1, 1)[:, :, 0, 0]
        savemat(self.folder / "my run.mat", {"H": H.T.reshape(16, 60, 3), "where": np.ones((3, 3))})
        printed, choices = self.lines("inspect", "my run.mat", "--array", PANEL)
        self.assertIn("where: float64 (3, 3)", printed)
        (meant,) = [line for line in choices if "antenna,slot,user" in line]
        printed, (line,) = self.lines(*meant)
        self.assertIn("ports assumed, fastest first: 4 horizontal", printed)
        self.assertGreater((self.folder / "my run-inspect.png").stat().st_size, 10000)
        scored = json.loads(self.lines(*line, "--scheme", "etype2:2", "--json")[0])
        flags = f"evaluate --array {PANEL} --axes user,slot,antenna --scheme etype2:2"
        (right,) = self.rows_of(flags, self.saved(H.reshape(3, 60, 16)))
        self.assertEqual((scored["rows"][0]["sgcs"], scored["warnings"]), (right["sgcs"], []))

    def test_the_likeliest_reading_comes_first(self):
        choices = self.lines("inspect", self.saved(gaussian(self.random, 100, 4, 16)))[1]
        self.assertEqual(choices[0][2:], ["--array", "ula:16", "--axes", "slot,user,antenna"])

    @needs_outside_data
    def test_real_files_get_the_warnings_that_they_deserve(self):
        for name, array, axes in (
            ("kuleuven_ula16", "ula:16", None),
            ("denver_ura8x8", "ura:8x8", None),
            ("cdl_c_4x4x2_13subbands", "ura:4x4x2", "user,slot,subband,antenna"),
            ("uma_walk", "ura:8x2x2", "user,slot,subband,antenna"),
            ("uma_4rx_walk", "ura:8x2x2", "user,slot,subband,rx,antenna"),
        ):
            recording = tuckercb.load_channels(OUTSIDE / f"data/channels/{name}.npy", array, axes)
            self.assertEqual(tuckercb.check_recording(recording), [], name)
        path = OUTSIDE / "data/formats/quadriga_8x4x2_v5.mat"
        (found,) = tuckercb.check_recording(
            tuckercb.load_channels(path, "ura:8x4x2", "user,slot,antenna,slot")
        )
        flags = f"evaluate --array ura:8x4x2 --axes {found.cure} --scheme type1,etype2:1"
        self.assert_close([row["sgcs"] for row in self.rows_of(flags, path)], [0.534, 0.432], 1e-3)


if __name__ == "__main__":
    main()
