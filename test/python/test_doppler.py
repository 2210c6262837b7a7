"""Each way into a channel at 28 GHz warns of a step that is too long, where there is a step."""

import numpy as np
import pytest
from support import warned

import xlchan
from xlchan._engine.impulse_responses import ImpulseResponses

FAST = {
    "carrierHz": 28e9,
    "array": {"elements": 8},
    "users": {"count": 2},
    "evolution": {"stepSeconds": 0.001},
}
X = np.ones(20)
FRAMES = "set evolution.stepSeconds to 0.00084 or less"


def advice(texts):
    return [text.rpartition("; ")[2] for text in texts if "Doppler" in text]


def emulated():
    with xlchan.emulate(FAST) as stream:
        for _ in range(2):
            stream.propagate(X, 1e5)


def sampled(frequency):
    responses = ImpulseResponses(FAST, "uplink", 0, None, None)
    responses.draw(1, 2, frequency)
    responses.close()


CASES = {
    "generate": (lambda: xlchan.generate(FAST, frames=2), [FRAMES]),
    "emulate": (emulated, [FRAMES]),
    "propagate": (lambda: xlchan.propagate(FAST, X, 1e5), []),
    "ber_curve": (lambda: xlchan.ber_curve(None, FAST, trials=2), []),
    "sampled slowly": (lambda: sampled(1000), ["use a sampling frequency of 1200 Hz or more"]),
    "sampled quickly": (lambda: sampled(1200), []),
}


@pytest.mark.parametrize(("call", "wanted"), CASES.values(), ids=CASES)
def test_the_package(call, wanted, caplog):
    with warned() as texts:
        call()
    assert advice(texts + caplog.messages) == wanted
