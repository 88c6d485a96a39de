# SPDX-License-Identifier: GPL-3.0-or-later
"""Four users and a station as a flowgraph, for three schemes. `scripts/run` runs this."""

from gnuradio import blocks, gr, tuckercb

USERS, WARM_UP, SLOTS = 4, 256, 1000


def run(name: str) -> None:
    layout = tuckercb.layout("ura:8x8")
    scheme = tuckercb.scheme(name, layout, bits=16)
    size = USERS * layout.item_length * gr.sizeof_gr_complex
    channels = tuckercb.channel_sources(layout, USERS, spread=5)
    head, scored = blocks.head(size, WARM_UP + SLOTS), blocks.skiphead(size, WARM_UP)
    users = tuckercb.feedback_users(scheme, USERS, interval=WARM_UP, warm_up=WARM_UP)
    station = tuckercb.feedback_station(scheme, USERS, snr=10)

    graph = gr.top_block()
    graph.connect(channels, head, users, station)
    graph.connect(head, scored, (station, 1))
    graph.run()
    tuckercb.check(graph)
    sgcs, rate = sum(station.meter.sgcs()) / USERS, station.meter.sum_rate()
    print(f"{name:8}{USERS:5}{scheme.bits:6}{sgcs:8.4f}{rate:10.2f}", flush=True)


if __name__ == "__main__":
    print("scheme  users  bits    SGCS  bit/s/Hz")
    for name in ("perfect", "rc", "tdc"):
        run(name)
