"""Batches of paths over time, in the layout of Sionna's channel models."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, Literal, get_args

import numpy as np

from .._data.arrays import Complex, Real
from .._data.options import native, number_of, whole
from .._errors import InputError
from .process import Engine, Scenario, check_fits, scenario_job

Direction = Literal["uplink", "downlink"]


class ImpulseResponses:
    """One engine serves all its batches, and ends with it."""

    def __init__(
        self,
        scenario: Scenario,
        direction: Direction,
        start_seconds: float,
        seed: int | None,
        settings: Mapping[str, Any] | None,
    ) -> None:
        number_of("directions", direction, get_args(Direction))
        if not 0 <= start_seconds < np.inf:
            raise InputError(f"start_seconds must be 0 or more, not {start_seconds!r}")
        self.next_example = 0
        self._downlink, self._start = direction == "downlink", float(start_seconds)
        self._engine = Engine()
        self._job = scenario_job(scenario, seed, settings)
        # Later batches then depend on no file.
        self.scenario: dict[str, Any] = self._batch(0, 1, 1)[0]["scenario"]
        self._job = {"scenario": self.scenario}

    def close(self) -> None:
        self._engine.close()

    def draw(self, count: int, steps: int, frequency: float) -> tuple[Complex, Real]:
        """The next examples' gains and delays. Unused places hold zeros.

        Gains are examples x receivers x their antennas x transmitters x their antennas x paths x
        steps, and delays are examples x receivers x transmitters x paths.
        """
        count, steps = whole("the batch size", count, 1), whole("the time steps", steps, 1)
        if not 1e-6 <= native(frequency) <= 1e12:
            raise InputError(f"the sampling frequency must be from 1e-6 to 1e12, not {frequency}")
        head, examples = self._batch(count, steps, 1 / float(frequency))
        self.next_example += count
        terminals, paths = len(examples[0][0]), max(delays.shape[1] for delays, _ in examples)
        a = np.zeros((count, 1, head["antennas"], terminals, head["ports"], paths, steps), "c8")
        tau = np.zeros((count, 1, terminals, paths))
        for i, (delays, gains) in enumerate(examples):
            a[i, 0, ..., : delays.shape[1], :], tau[i, 0, :, : delays.shape[1]] = gains, delays
        if self._downlink:
            return a.transpose(0, 3, 4, 1, 2, 5, 6), tau.transpose(0, 2, 1, 3)
        return a, tau

    def _batch(
        self, count: int, steps: int, step: float
    ) -> tuple[dict[str, Any], list[tuple[Real, Complex]]]:
        # A forked child, such as a worker that loads data, must not use its parent's pipes.
        if not self._engine.close.alive or self._engine.owner != os.getpid():
            self._engine = Engine()
        engine = self._engine
        examples: list[tuple[Real, Complex]] = []
        job = {
            "job": "impulse-responses",
            "examples": [self.next_example, self.next_example + count],
            "steps": steps,
            "stepSeconds": step,
            "startSeconds": self._start,
        }
        try:
            engine.send(self._job | job)
            head = engine.receive()
            terminals = head["scenario"]["users"]["count"]
            while len(examples) < count:
                if "paths" not in (message := engine.receive()):
                    continue
                shape = head["antennas"], terminals, head["ports"], message["paths"]
                check_fits([((2 * count, *shape, steps), "c8")], "use a smaller batch")
                delays = engine.read_array((terminals, message["paths"]), np.float64)
                examples.append((delays, engine.read_array((*shape, message["steps"]), "c8")))
        except BaseException:
            # What is left of this batch would be taken for the next.
            engine.close()
            raise
        return head, examples
