# SPDX-License-Identifier: GPL-3.0-or-later
"""The channels uma and umi, against the standard's formulas and tables."""

import functools
import itertools

import numpy as np
from gnuradio import tuckercb
from gnuradio.tuckercb import kernel
from gnuradio.tuckercb.benchmarks import calibration

import urban_reference as standard
from support import OUTSIDE, TestCase, main, needs_outside_data, second_tier, through

SCENARIOS = ("uma", "umi")
KINDS = list(itertools.product(SCENARIOS, (0, 1)))
#: The median of the rays' DS, ASD, ASA, ZSD and ZSA over the drawn ones, in Sionna 2.2 at 6 GHz.
SIONNA_RATIOS = {
    ("uma", "los"): [1.04, 0.98, 0.52, 1.06, 1.06],
    ("uma", "nlos"): [0.97, 1.05, 1.09, 1.16, 1.09],
    ("uma", "o2i"): [0.93, 1.15, 1.07, 1.17, 1.10],
    ("umi", "los"): [1.01, 0.92, 0.69, 1.03, 1.14],
    ("umi", "nlos"): [0.95, 1.20, 1.18, 1.10, 1.39],
    ("umi", "o2i"): [0.93, 1.15, 1.07, 1.14, 1.09],
}


def columns(users):
    return {key: np.array([one[key] for one in users]) for key in users[0]}


@functools.lru_cache(None)
def population(scenario, indoor, count=1500, carrier=6e9, subarray=10, **more):
    """One user from each of many drops."""
    model = dict(channel=scenario, indoor=indoor, carrier=carrier, subarray=subarray, **more)
    return columns([kernel.channel("ula:1", drop, **model).urban() for drop in range(count)])


def in_state(scenario, state):
    users = population(scenario, int(state == "o2i"))
    kept = users["indoor"] | (users["line_of_sight"] == (state == "los"))
    return {key: values[kept] for key, values in users.items()}


def ray_powers(rays, elements=1, tilt=12):
    gains = standard.antenna_gain(rays["aod"], rays["zod"], elements, tilt)
    powers = rays["power"] * 10 ** (gains / 10)
    return powers / powers.sum()


class qa_urban_channels(TestCase):
    def test_path_loss_is_the_standards(self):
        for (scenario, indoor), fc in itertools.product(KINDS, (0.7, 28)):
            users = population(scenario, indoor, 200, fc * 1e9)
            link = [users[key] for key in ("distance", "height", "line_of_sight")]
            # High in UMa, the environment's height is one of several.
            losses = [standard.path_loss(scenario, fc, *link, h) for h in (1, 12, 15, 18, 21)]
            errors = abs(losses - users["path_loss"])
            self.assert_close(errors.min(0), 0, 1e-9)
            self.assert_close(errors[0, (users["height"] < 13) | (scenario == "umi")], 0, 1e-9)

    def test_the_budget_adds_up_to_the_long_term_snr(self):
        for scenario, indoor in KINDS:
            users, (_, mast, least, dbm) = population(scenario, indoor), standard.SITES[scenario]
            zenith = 90 + np.degrees(np.arctan2(mast - users["height"], users["distance"]))
            gain = standard.antenna_gain(users["azimuth"], zenith, 10, 12) + users["shadowing"]
            gain -= users["path_loss"] + users["penetration_loss"]
            self.assert_close(users["coupling_gain"], gain, 1e-6)
            self.assertGreaterEqual(min(users["distance"] - users["indoor_distance"]), least)
            noise = 10 ** ((-174 + 10 * np.log10(20e6) + 9 - dbm - gain[:20]) / 10)
            model = dict(channel=scenario, indoor=indoor, carrier=6e9, subarray=10)
            for array, slants in (("ura:4x2", 1), ("ura:2x2x2", 2)):
                found = [kernel.channel(array, n, **model).long_term_snr() for n in range(20)]
                expected = -10 * np.log10(10 ** (-users["sir"][:20] / 10) + slants * noise)
                self.assert_close(found, expected, 1e-4)
        for name in ("paper", "cdl-a"):
            other = kernel.channel(channel=name)
            self.assertEqual((other.long_term_snr(), other.urban()), (None, None))

    def test_half_of_the_walls_are_of_high_loss(self):
        users, walls = population("uma", 1), standard.wall_losses(6)
        losses = users["penetration_loss"] - 0.5 * users["indoor_distance"]
        deviation = np.sqrt(walls.var() + (4.4**2 + 6.5**2) / 2)
        self.assert_close([losses.mean(), losses.std()], [walls.mean(), deviation], 0.7)
        self.assert_close(users["indoor_distance"].mean(), 25 / 3, 0.5)
        self.assert_same(population("uma", 0)["penetration_loss"], 0)
        self.assert_close(population("umi", 0.8, 600)["indoor"].mean(), 0.8, 0.05)

    def test_a_cells_users_are_those_that_a_whole_network_gives_it(self):
        for scenario, indoor in KINDS:
            ours = population(scenario, indoor)
            theirs = standard.network(self.random, scenario, 6, 8000, indoor, 10, 12)
            for key, values in theirs.items():
                with self.subTest(scenario=scenario, indoor=indoor, key=key):
                    # Kolmogorov's distance exceeds 0.055 by chance once in 1,000 times.
                    edges = np.percentile(values.astype(float), range(2, 100, 4))[:, None]
                    shares = [np.mean(one <= edges, 1) for one in (ours[key], values)]
                    self.assert_close(*shares, 0.055)

    def test_a_lone_cell_serves_its_whole_area_and_hears_only_noise(self):
        users = population("umi", 0, 600, cells=1)
        x, y = self.random.uniform(-200, 200, (2, 40000))
        places, sides = x + 1j * y, np.exp(1j * np.pi / 3 * np.arange(6))[:, None]
        places = places[((places * sides).real.max(0) < 100) & (abs(places) > 10)]
        sights = standard.los_probability("umi", users["distance"], 1.5)
        self.assert_close(users["line_of_sight"].mean(), sights.mean(), 0.05)
        self.assert_close(users["distance"].mean(), abs(places).mean(), 3)
        self.assert_close(np.percentile(users["azimuth"], [0, 50, 100]), [-60, 0, 60], 6)
        self.assert_close(users["shadowing"].mean(), 0, 0.8)
        self.assert_close(users["sinr"], 44 + users["coupling_gain"] + 174 - 73.0103 - 9)

    def test_the_spreads_have_the_tables_means_deviations_and_correlations(self):
        for (scenario, state), (means, deviations) in standard.SPREADS.items():
            users = in_state(scenario, state)
            link = [users[key] for key in ("distance", "height", "line_of_sight")]
            zsd = standard.zenith_spread(scenario, *link)
            mean, deviation = (
                np.array(np.broadcast_arrays(*table[:4], own, table[4]))
                for table, own in zip((means, deviations), zsd)
            )
            keys = "delay_spread", "asd", "asa", "zsd", "zsa"
            drawn = np.vstack([users["k_factor"], np.log10([users[key] for key in keys])])
            # The choice of a cell favours good shadowing, so the rest is drawn given that.
            deviations = standard.SHADOWING[scenario]
            shadowing = users["shadowing"] / deviations[["los", "nlos", "o2i"].index(state)]
            table = standard.cross_correlation(scenario, state)
            rest = table[1:, 1:] - np.outer(table[0, 1:], table[0, 1:])
            free = self.random.multivariate_normal(np.zeros(6), rest, (20, len(shadowing)))
            model = mean + deviation * (free.swapaxes(1, 2) + np.outer(table[0, 1:], shadowing))
            model = np.minimum(model, np.log10([[1e99], [1], [104], [104], [52], [52]]))
            used = slice(0 if state == "los" else 1, None)
            ours, theirs = (
                np.hstack([[shadowing, *(x - mean)[used] / deviation[used]] for x in draws])
                for draws in ([drawn], model)
            )
            with self.subTest(scenario=scenario, state=state):
                tolerance = 3.5 / np.sqrt(len(shadowing))
                self.assert_close(ours.mean(1), theirs.mean(1), tolerance)
                self.assert_close(ours.std(1), theirs.std(1), tolerance)
                self.assert_close(np.corrcoef(ours), np.corrcoef(theirs), tolerance)

    def test_release_19_narrows_the_departures_toward_buildings(self):
        spreads = np.log10(population("uma", 1, 600, model_release=19)["asd"])
        self.assert_close([np.median(spreads), spreads.std()], [0.58 + 0.2 * 0.7 * 0.5, 0.7], 0.1)

    def test_the_rays_have_the_spreads_that_were_drawn_as_nearly_as_sionnas(self):
        def spreads(rays):
            """Those of the angles are by equation A-1 of the standard."""
            powers = rays["power"] / rays["power"].sum()
            angles = np.radians([rays[key] for key in ("aod", "aoa", "zod", "zoa")])
            circular = np.sqrt(-2 * np.log(abs(np.exp(1j * angles) @ powers)))
            return [calibration.rms_spread(rays["delay"], powers), *np.degrees(circular)]

        for (scenario, state), expected in SIONNA_RATIOS.items():
            users = in_state(scenario, state)
            drawn = [users[key] for key in ("delay_spread", "asd", "asa", "zsd", "zsa")]
            ratios = np.transpose([spreads(rays) for rays in users["rays"]]) / drawn
            with self.subTest(scenario=scenario, state=state):
                self.assert_close(np.median(ratios, 1), expected, 0.05)

    def test_a_direct_ray_has_the_k_factors_share_and_points_at_the_user(self):
        users = in_state("umi", "los")
        first = {key: np.array([one[key][0] for one in users["rays"]]) for key in users["rays"][0]}
        dip = np.degrees(np.arctan2(8.5, users["distance"]))
        self.assert_close(first["power"], 1 / (1 + 10 ** (-users["k_factor"] / 10)))
        self.assert_close([first["zod"], first["zoa"]], [90 + dip, 90 - dip])
        self.assert_close([first["aod"], first["aoa"] % 360 - 180], [users["azimuth"]] * 2)

    def test_neighbours_share_their_shadowing(self):
        found, expected = [], []
        for drop in range(25):
            model = dict(channel="uma", indoor=0)
            users = [kernel.channel("ula:1", drop, user=n, **model).urban() for n in range(64)]
            users = columns([one for one in users if not one["line_of_sight"]])
            places = users["distance"] * np.exp(1j * np.radians(users["azimuth"]))
            apart = abs(places - places[:, None])
            near = (0 < apart) & (apart < 20)
            found += list(np.subtract.outer(users["shadowing"], users["shadowing"])[near] ** 2)
            expected += list(2 * 6**2 * (1 - np.exp(-apart[near] / 50)))
        self.assert_close(np.mean(found) / np.mean(expected), 0.9, 0.25)

    def test_the_items_are_the_rays_as_the_tilted_panel_sends_them(self):
        for drop, (elements, tilt) in enumerate([(1, 12), (4, 6), (1, -5), (4, 6)]):
            model = dict(channel="umi", indoor=0.5, subarray=elements, tilt=tilt, subbands=2)
            channel = kernel.channel("ura:2x2", drop, **model)
            rays, rows = channel.urban()["rays"], channel.draw(10000)[0]
            azimuth, zenith = np.radians([rays["aod"], rays["zod"]])
            steps = (
                -2 * 720e3 * rays["delay"],
                elements * (np.cos(zenith) + np.sin(np.radians(tilt))),
                np.sin(zenith) * np.sin(azimuth),
            )
            responses = np.exp(1j * np.pi * np.indices((2, 2, 2)).reshape(3, -1).T @ steps)
            expected = responses * ray_powers(rays, elements, tilt) @ responses.conj().T
            self.assert_close(rows.T @ rows.conj() / len(rows), expected, 0.04)

    def test_the_receivers_polarizations_follow_the_rays_ratios(self):
        channel = kernel.channel("ura:1x1x2", channel="uma", indoor=1, receivers=2)
        rays, rows = channel.urban()["rays"], channel.draw(20000)[0]
        leak = ray_powers(rays) @ rays["cross_power"]
        expected = np.eye(4) + (1 - leak) / (1 + leak) * np.kron([[1, 0], [0, -1]], 1 - np.eye(2))
        self.assert_close(rows.T @ rows.conj() / len(rows), expected, 0.03)
        ratios = np.concatenate([one["cross_power"] for one in population("uma", 1)["rays"]])
        ratios = -10 * np.log10(ratios)
        self.assert_close([ratios.mean(), ratios.std()], [9, 5], 0.05)

    def test_doppler_is_that_of_the_users_own_speed(self):
        def shift(**settings):
            """The RMS over many users, in cycles per slot."""
            model = dict(channel="uma", report_interval=1e-4, carrier=4e9, **settings)
            rows = np.array([kernel.channel("ula:4", n, **model).draw(2)[0] for n in range(300)])
            return np.sqrt(np.mean(abs(np.diff(rows, axis=1)) ** 2)) / (2 * np.pi)

        level = 4e9 * 1e-4 / 3.6 / 3e8 / np.sqrt(2)  # At 1 km/h, for rays in the plane.
        for speed, settings in (
            (30, dict(speed=30, indoor=1)),
            (3, dict(speed=30, indoor=1, indoor_speed=3)),
            (30, dict(speed=30, indoor=0, indoor_speed=3)),
        ):
            self.assert_close(shift(**settings) / (speed * level), 0.96, 0.08)

    def test_seed_user_and_drop_decide_all_in_the_block_as_in_the_kernel(self):
        model = dict(channel="uma", subbands=3, receivers=2, speed=30, indoor=0.5, indoor_speed=3)
        model.update(tilt=5, subarray=2, model_release=19, cells=1, seed=5, user=2)
        source = tuckercb.channel_source("ura:2x1x2", drop_slots=37, first_drop=4, **model)
        channels = [kernel.channel("ura:2x1x2", drop, **model) for drop in (4, 5)]
        self.assertEqual(source.long_term_snr(), channels[0].long_term_snr())
        rows = np.vstack([one.draw(count)[0] for one in channels for count in (1, 19, 17)])
        self.assert_same(through(source, slots=74).rows, rows)
        others = [kernel.channel("ula:1", 4, **{**model, key: 3}) for key in ("seed", "user")]
        self.assertEqual(len({one.urban()["distance"] for one in channels + others}), 4)

    def test_wrong_settings_are_refused(self):
        for settings, words in (
            ({"indoor": 80}, ["indoor", "80"]),
            ({"indoor_speed": -1}, ["indoor_speed"]),
            ({"tilt": 102}, ["tilt", "90"]),
            ({"tilt": np.nan}, ["tilt"]),
            ({"subarray": 0}, ["subarray"]),
            ({"model_release": 20}, ["model_release", "19"]),
            ({"cells": 19}, ["cells", "1 or 57"]),
            ({"carrier": 1e8}, ["carrier", "uma"]),
        ):
            self.assert_refused(lambda: tuckercb.channel_source(channel="uma", **settings), *words)
        self.assert_mistake("simulate --channel umi --indoor 80", "indoor", "from 0 to 1")

    def test_the_command_hands_its_flags_to_the_model(self):
        path = self.folder / "saved.npy"
        self.rows_of(
            "simulate --channel umi --array ura:2x2 --scheme tdc --bits 4 --users 1 --drops 1 "
            "--slots 4 --correlation exact --speed 30 --indoor 1 --indoor-speed 3 --tilt 4 "
            "--subarray 2 --model-release 19 --cells 1 --save-channels",
            path,
        )
        model = dict(speed=3, indoor=1, tilt=4, subarray=2, model_release=19, cells=1)
        expected = kernel.channel("ura:2x2", channel="umi", **model).draw(4)[0]
        self.assert_same(np.load(path).ravel(), expected.ravel())

    def test_flags_that_change_nothing_are_named(self):
        small = dict(array="ula:4", schemes="perfect", users=1, drops=1, slots=1, window=1)
        for flags, words in (
            (dict(tilt=6), "--tilt changes nothing without uma"),
            (dict(channel="uma", indoor_speed=3), "--indoor-speed changes nothing"),
            (dict(channel="uma", delay_spread=1e-7), "--delay-spread changes nothing"),
        ):
            with self.assertWarnsRegex(Warning, words):
                tuckercb.simulate(**small, **flags)

    @second_tier
    @needs_outside_data
    def test_the_companies_calibration_is_met_as_far_as_the_manual_says(self):
        found = calibration.compare(OUTSIDE / "reference/calibration_38901.csv", 8000)
        for scenario in SCENARIOS:
            self.assert_close(*found[scenario, "geometry_db"], 0.7)
            self.assert_close(*found[scenario, "coupling_gain_db"], 2)
            ratios = {key[1]: a / b for key, (a, b) in found.items() if key[0] == scenario}
            self.assert_close([ratios["asd_deg"], ratios["asa_deg"]], 1, 0.13)
            self.assert_close(ratios["delay_spread_ns"], 1, 0.23)
            # The companies' tables differed for the narrow zenith spreads.
            self.assert_close([ratios["zsd_deg"][8:], ratios["zsa_deg"][8:]], 1, 0.28)


if __name__ == "__main__":
    main()
