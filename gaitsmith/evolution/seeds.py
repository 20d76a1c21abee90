"""Seeds, in streams that never meet: no figure comes from a draw that a search has seen."""

from enum import IntEnum


class Stream(IntEnum):
    OPTIMIZER = 1
    SEARCH = 2
    FINALS = 3
    CALIBRATION = 4
    EVALUATION = 5


def entropy(stream: Stream, seed: int, round_: int = 0, episode: int = 0) -> tuple[int, ...]:
    return int(stream), round_, episode, seed
