"""Genes of unit range, and the weights that they stand for."""

from collections.abc import Mapping

import numpy as np

from gaitsmith.arrays import Array


def fold(genes: Array) -> Array:
    """Into 0 to 1: a gene past a bound bounces back from it."""
    return 1 - np.abs(genes % 2 - 1)


def scaled(ranges: Mapping[str, tuple[float, float]], genes: Array) -> dict[str, float]:
    """One gene for each named range, in order."""
    pairs = zip(ranges.items(), fold(genes).tolist(), strict=True)
    return {name: low + gene * (high - low) for (name, (low, high)), gene in pairs}


def unscaled(ranges: Mapping[str, tuple[float, float]], weights: object) -> Array:
    """The genes that `scaled` turns into these weights, or into the nearest within range."""
    genes = [(getattr(weights, k) - low) / (high - low or 1) for k, (low, high) in ranges.items()]
    return np.clip(genes, 0, 1)
