# SPDX-License-Identifier: GPL-3.0-or-later
"""A feedback link that loses reports."""

import random

from .messages import Message, MessageBlock


class feedback_link(MessageBlock):
    def __init__(self, loss: float = 0.0, seed: int = 1) -> None:
        super().__init__("feedback_link", "in", self._relay, "out")
        self._random = random.Random(seed)
        self.set_loss(loss)

    def set_loss(self, loss: float) -> None:
        if not 0 <= loss <= 1:
            raise ValueError(f"feedback_link: loss is {loss}, but must be from 0 to 1")
        self._loss = loss

    def _relay(self, report: Message) -> None:
        if self._random.random() >= self._loss:
            self.send(report)
