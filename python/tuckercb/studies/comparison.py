# SPDX-License-Identifier: GPL-3.0-or-later
"""What a study compares: the schemes, and the settings of their link."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Optional, Sequence

from ..layouts import layout
from ..plugins.registry import PluginFile
from ..scheme import scheme, scheme_options, timing_options
from ..tuckercb_python import kernel

#: The predictor's limit, in slots.
MOST_AHEAD = 64


class quiet_scheme(scheme):
    """A study names a caveat once, and not in each run."""

    _warns = False


class Setting(NamedTuple):
    """One way to run a scheme."""

    scheme: str
    bits: int = 16
    statistics_bits: Optional[int] = None
    period: int = 1


@dataclass(frozen=True)
class Comparison:
    """What is compared on the same channels: every combination of the lists."""

    #: Of the array.
    shape: Sequence[int]
    schemes: Sequence[str] = ("tdc",)
    bits: Sequence[int] = (16,)
    users: Sequence[int] = (4,)
    snrs: Sequence[float] = (10.0,)
    #: Each option goes to the schemes that take it.
    options: dict[str, Any] = field(default_factory=dict)
    statistics_bits: Optional[int] = None
    precoder: str = "zf"
    #: Of `rzf`; by default it follows the SNR and the CQI.
    regularization: Optional[float] = None
    delay: int = 0
    #: A wideband scheme covers them with one report, and any other with one for each.
    subbands: int = 1
    plugins: Sequence[PluginFile] = ()
    #: The slots from one report to the next.
    periods: Sequence[int] = (1,)
    #: The slots that users forecast ahead; None is to the middle of a report's use.
    predict: Optional[int] = 0
    loss: float = 0.0
    #: In slots. None means no acknowledgements, and a refresh of 0 none.
    ack_delay: Optional[int] = 0
    refresh: int = 0
    #: With it, a scheduler picks at most `users` from so many in each slot.
    pool: Optional[int] = None
    receivers: int = 1
    #: As a scheme takes them.
    layers: int | str = 1
    #: Whether scores keep their figures for each slot.
    by_slot: bool = False
    #: In place of every combination of the schemes, bits and periods.
    settings: Sequence[Setting] = ()
    #: Whether a `kernel.cell` serves the users too, at their `own_snrs` or else all at one.
    throughput: bool = False
    own_snrs: Sequence[float] = ()
    #: Whether scores have the time to encode, which differs from run to run.
    is_timed: bool = False

    @property
    def sends_cqi(self) -> bool:
        follows_cqi = self.precoder == "rzf" and self.regularization is None
        return bool(self.pool) or self.throughput or follows_cqi

    def only(self, one: Setting) -> "Comparison":
        lists: dict[str, Any] = {"schemes": [one.scheme], "bits": [one.bits], "settings": ()}
        return replace(self, **lists, statistics_bits=one.statistics_bits, periods=[one.period])

    @property
    def all_users(self) -> int:
        return self.pool or max(self.users)

    @property
    def layout(self) -> layout:
        return layout(self.shape, self.subbands, self.receivers)

    def ahead(self, period: int) -> int:
        """A report is used from `delay` to `delay + period - 1` slots after its measurement."""
        middle = min(self.delay + (period - 1) // 2, MOST_AHEAD)
        return middle if self.predict is None else self.predict

    def make_schemes(self, seed: int) -> list[tuple[str, scheme]]:
        """Each scheme with its label. One that sets its own bits comes once."""
        for plugin in self.plugins:
            plugin.load()
        made = {}
        options = {**self.options, "layers": self.layers, "statistics_bits": self.statistics_bits}
        timing = {"period": self.periods[0], "ahead": self.predict or self.delay}
        for name in self.schemes:
            own = {**options, **{key: timing[key] for key in timing_options(name)}}
            for bits in self.bits:
                one = quiet_scheme.with_known_options(name, self.layout, bits, seed, **own)
                made[name, one.bits_per_report] = one
        return [(name, one) for (name, _), one in made.items()]

    def links(self, seed: int) -> list[tuple[str, scheme, "Comparison"]]:
        """The same, with the part of this comparison that the scheme's reports serve.

        The best rank depends on the power that a user gets, so each power has its own reports.
        So has each period.
        """
        if self.settings:
            return [link for one in self.settings for link in self.only(one).links(seed)]
        parts = [self]
        if isinstance(self.layers, str) and "rank_snr" not in self.options:
            parts = [
                replace(
                    self,
                    users=[users],
                    snrs=[snr],
                    options={**self.options, "rank_snr": snr - 10 * math.log10(users)},
                )
                for users in self.users
                for snr in self.snrs
            ]
        parts = [replace(part, periods=[period]) for part in parts for period in self.periods]
        return [  # A scheme that forecasts by itself gets the measurements.
            (label, one, replace(part, predict=0) if "ahead" in timing_options(label) else part)
            for alike in zip(*(part.make_schemes(seed) for part in parts))
            for (label, one), part in zip(alike, parts)
        ]

    def downlinks(self) -> list[dict[str, Any]]:
        """As `kernel.link` takes them."""
        return [
            {
                "users": users,
                "snr": snr,
                "schedules": bool(self.pool),
                "method": self.precoder,
                "regularization": self.regularization,
                "cell_snrs": own[: self.pool or users] if self.throughput else [],
            }
            for users in self.users
            for snr in self.snrs
            for own in [self.own_snrs or [snr] * self.all_users]
        ]

    def make_link(self, feedback: scheme, warm_up: int, **estimator: Any) -> kernel.link:
        """For the first period, without the predictor. A report falls on slot `warm_up`."""
        period = self.periods[0]
        # Earlier reports count where a scheme learns from them, or the gNB may have to hold one.
        reports_early = feedback.has_memory or self.loss
        return kernel.link(
            feedback,
            self.all_users,
            self.downlinks(),
            self.delay,
            warm_up,
            period=period,
            first_report=warm_up % period if reports_early else warm_up,
            sends_cqi=self.sends_cqi,
            loss=self.loss,
            ack_delay=None if self.ack_delay is None else self.ack_delay // period,
            refresh=math.ceil(self.refresh / period),
            seed=feedback.seed,
            **estimator,
        )

    def check(self) -> None:
        """Raises at once what a run would raise later."""
        for key, value in self.options.items():
            if key in ("layers", "receivers"):
                raise ValueError(f"{key} is no option here; see --{key} and the axis rx")
            if any(key in timing_options(name) for name in self.schemes):
                raise ValueError(f"{key} is no option here; see --period, --delay and --predict")
            if key == "rank_snr":
                continue
            takers = [name for name in self.schemes if key in scheme_options(name)]
            if not takers:
                raise ValueError(
                    f"none of the schemes {', '.join(self.schemes)} has the option '{key}'"
                )
            # Beside a plain name, a variant only keeps its own value.
            if all(":" in name and scheme_options(name)[0] == key for name in takers):
                if not any(name.partition(":")[2] == str(value) for name in takers):
                    raise ValueError(f"{key} is given twice: in '{takers[0]}' and as an option")
        self.check_links()

    def check_links(self) -> None:
        for _, one, part in self.links(1):
            part.make_link(one, 0, estimates=False, ahead=part.ahead(part.periods[0]))


def codebook_seed(seed: int, run: int) -> int:
    """Each run has its own base codebook, so that no result rests on a lucky one."""
    return (seed + run * 2**32) % 2**64
