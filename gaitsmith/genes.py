"""Genes of unit range, and the values that they stand for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any, Literal

import numpy as np

from gaitsmith.arrays import Array


def fold(genes: Array) -> Array:
    """Into 0 to 1: a gene past a bound bounces back from it."""
    return 1 - np.abs(genes % 2 - 1)


@dataclass(frozen=True)
class Gene:
    """What one gene means. A name is PARAMETER, or PART.PARAMETER where each part has one."""

    name: str
    low: float = 0.0
    high: float = 1.0
    kind: Literal["real", "cyclic", "whole", "flag"] = "real"
    physical: bool = False  # of the body, and not of its movement
    structural: bool = False  # it decides which joints there are
    tied: bool = False  # with the gene before it, it makes one parameter
    twin: str = ""  # the gene that does its job in the gait's mirror image
    words: tuple[str, str] = ("false", "true")  # what files call a flag's two values

    @property
    def part(self) -> str:
        return self.name.rpartition(".")[0]

    @property
    def parameter(self) -> str:
        return self.name.rpartition(".")[2]

    def matches(self, pattern: str) -> bool:
        """By its whole name, its part or its parameter, or with * for any text."""
        names = self.name, self.part, self.parameter
        return pattern in names or ("*" in pattern and fnmatchcase(self.name, pattern))

    def value(self, gene: float) -> Any:
        share = gene % 1 if self.kind == "cyclic" else 1 - abs(gene % 2 - 1)
        if self.kind == "flag":
            return share > 0.5
        if self.kind == "whole":
            return int(min(self.low + share * (self.high - self.low + 1), self.high))
        return round(self.low + share * (self.high - self.low), 5) + 0.0

    def gene(self, value: float) -> float:
        """For the nearest value in range: the middle of all the genes that give it."""
        if self.kind in ("flag", "whole"):
            share = (value - self.low + 0.5) / (self.high - self.low + 1)
        else:
            share = (value - self.low) / (self.high - self.low or 1)
        return share % 1 if self.kind == "cyclic" else min(max(share, 0.0), 1.0)


def values_of(genes: Sequence[Gene], genome: Array) -> dict[str, Any]:
    return {g.name: g.value(gene) for g, gene in zip(genes, genome.tolist(), strict=True)}


def genome_of(genes: Sequence[Gene], values: Mapping[str, Any]) -> Array:
    return np.array([g.gene(values[g.name]) for g in genes])


def named(ranges: Mapping[str, tuple[float, float]]) -> list[Gene]:
    return [Gene(name, *limits) for name, limits in ranges.items()]


def scaled(ranges: Mapping[str, tuple[float, float]], genes: Array) -> dict[str, float]:
    """One gene for each named range, in order."""
    pairs = zip(ranges.items(), fold(genes).tolist(), strict=True)
    return {name: low + gene * (high - low) for (name, (low, high)), gene in pairs}


def unscaled(ranges: Mapping[str, tuple[float, float]], weights: object) -> Array:
    """The genes that `scaled` turns into these weights, or into the nearest within range."""
    genes = [(getattr(weights, k) - low) / (high - low or 1) for k, (low, high) in ranges.items()]
    return np.clip(genes, 0, 1)
