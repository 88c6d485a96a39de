# SPDX-License-Identifier: GPL-3.0-or-later
"""Trains a small autoencoder on the spot, and sets it beside eType II as a plug-in.

In a venv, from the checkout:  pip install . torch && python examples/autoencoder.py
"""

import numpy as np
import torch
import tuckercb
from torch import nn

ARRAY, SUBBANDS, BITS, STEPS = "ura:4x2x2", 8, 48, 4000
LAYOUT = tuckercb.layout(ARRAY, SUBBANDS)


def network(inputs: int, outputs: int) -> nn.Module:
    hidden = (nn.Linear(inputs, 512), nn.GELU(), nn.Linear(512, 512), nn.GELU())
    return nn.Sequential(*hidden, nn.Linear(512, outputs))


def features(channels: np.ndarray) -> torch.Tensor:
    """Real and imaginary parts, with each subband at unit norm and its first port real."""
    rows = channels.reshape(len(channels), SUBBANDS, -1)
    rows = rows * np.exp(-1j * np.angle(rows[..., :1])) / np.linalg.norm(rows, axis=2)[..., None]
    return 4 * torch.view_as_real(torch.tensor(rows, dtype=torch.complex64)).flatten(1)


def as_complex(parts: torch.Tensor) -> torch.Tensor:
    return torch.view_as_complex(parts.reshape(len(parts), SUBBANDS, -1, 2))


def train() -> None:
    """On another seed than the one that is scored."""
    users = (tuckercb.kernel.channel(LAYOUT, drop, channel="cdl-c", seed=2) for drop in range(1000))
    data = features(np.concatenate([user.draw(60)[0] for user in users]))
    optimizer = torch.optim.Adam([*encoder.parameters(), *decoder.parameters()])
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 3e-3, total_steps=STEPS)
    for _ in range(STEPS):
        batch = data[torch.randint(len(data), (256,))]
        code = encoder(batch).tanh()
        # The signs are sent, and the gradient passes them by.
        h, f = as_complex(batch), as_complex(decoder(code + (code.sign() - code).detach()))
        sgcs = (h.conj() * f).sum(-1).abs() ** 2 / (16 * (f.abs() ** 2).sum(-1))
        optimizer.zero_grad()
        (-sgcs.mean()).backward()
        optimizer.step()
        schedule.step()


@tuckercb.register_scheme("autoencoder")
class Autoencoder(tuckercb.coder):
    """the signs of a trained network's outputs"""

    memory = False
    takes = "eigenvectors"

    @torch.no_grad()
    def encode(self, channels: np.ndarray) -> np.ndarray:
        return np.packbits(encoder(features(channels)).numpy() > 0, axis=1)

    @torch.no_grad()
    def decode(self, reports: np.ndarray) -> np.ndarray:
        signs = 2 * torch.tensor(np.unpackbits(reports, axis=1), dtype=torch.float32) - 1
        return as_complex(decoder(signs)).flatten(1).numpy()


torch.manual_seed(1)
encoder, decoder = network(2 * LAYOUT.item_length, BITS), network(BITS, 2 * LAYOUT.item_length)
train()
schemes = ["autoencoder", "etype2:1", "etype2:2"]
print(
    tuckercb.simulate(array=ARRAY, subbands=SUBBANDS, channel="cdl-c", schemes=schemes, bits=BITS)
)
