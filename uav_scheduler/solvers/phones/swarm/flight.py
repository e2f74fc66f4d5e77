"""The bat part: equations 23 to 29."""

import math

import numpy as np

from uav_scheduler.solvers.phones.arrays import Floats
from uav_scheduler.solvers.phones.swarm.encoding import Encoding
from uav_scheduler.solvers.phones.swarm.population import Bats, fitness

_FIRST_PULSE_RATE = 0.1
# The paper gives no values for these.
_HIGHEST_FREQUENCY = 2.0
_PULSE_GROWTH = 0.9
_LOUDNESS_KEPT = 0.9


def scatter(count: int, encoding: Encoding, dice: np.random.Generator) -> Bats:
    position = dice.random((count, encoding.dimensions))
    return Bats(
        position=position,
        velocity=np.zeros_like(position),
        loudness=dice.random(count),
        pulse_rate=np.full(count, _FIRST_PULSE_RATE),
        score=encoding.scores(position),
    )


def fly(
    bats: Bats,
    leader: Floats,
    generation: int,
    encoding: Encoding,
    phone_weight: float,
    dice: np.random.Generator,
) -> Bats:
    """Each bat tries its own course or a spot near `leader`, and may move if that is better."""
    count = len(bats.position)
    frequency = dice.uniform(0, _HIGHEST_FREQUENCY, (count, 1))
    velocity = bats.velocity + (bats.position - leader) * frequency
    nearby = leader + dice.uniform(-1, 1, velocity.shape) * bats.loudness.mean()
    is_global = dice.random(count) < bats.pulse_rate
    tried = _reflected(np.where(is_global[:, None], bats.position + velocity, nearby))

    score = encoding.scores(tried)
    before, after = np.split(fitness(np.concatenate([bats.score, score]), phone_weight), 2)
    moves = (dice.random(count) < bats.loudness) & (after > before)
    pulse_rate = _FIRST_PULSE_RATE * (1 - math.exp(-_PULSE_GROWTH * generation))
    return Bats(
        position=np.where(moves[:, None], tried, bats.position),
        velocity=velocity,
        loudness=np.where(moves, _LOUDNESS_KEPT * bats.loudness, bats.loudness),
        pulse_rate=np.where(moves, pulse_rate, bats.pulse_rate),
        score=np.where(moves[:, None], score, bats.score),
    )


def _reflected(position: Floats) -> Floats:
    """Bounced back between 0 and 1. Clipping would pile the bats up on the two ends."""
    return 1 - np.abs(position % 2 - 1)
