"""An optimiser's genome: the body's genes, then the gait's, less the frozen and the shared."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.model import Robot
from gaitsmith.body.recipes.design import DesignSource
from gaitsmith.body.robot_file import design_of
from gaitsmith.body.urdf_robot import RobotSource
from gaitsmith.control.kinds import KINDS
from gaitsmith.control.sine.muscle_space import MuscleSpace
from gaitsmith.errors import InputError, suggest
from gaitsmith.evolution.experiment import AS_IT_STARTS, Experiment
from gaitsmith.evolution.workers import Workers
from gaitsmith.files.yaml_read import Place
from gaitsmith.genes import Gene, fold, genome_of, values_of

_SAMPLED = 2000  # genes, at most, that diversity is taken over


@dataclass(frozen=True)
class Individual:
    weights: Any
    body: Robot | None = None  # where the shape evolves
    shape: dict[str, Any] = field(default_factory=dict)  # the value of each of its genes


class Encoding:
    """`genes` and `start` are the optimiser's, and `space` is that of the robot as described."""

    def __init__(self, experiment: Experiment, source: RobotSource) -> None:
        self._experiment = experiment
        self.design = design_of(source) if experiment.shape else None
        self.space = KINDS[experiment.controller].space(source.robot, experiment.controller_options)
        own = source.entries.genes() if isinstance(source, DesignSource) else []
        self._body_genes = self.design.entries.genes() if self.design else []
        self._idle = [] if self.design else own  # they are held anyway
        frozen, groups = self._frozen(), self._shared()
        stated = dict(frozen)
        if isinstance(self.space, MuscleSpace):
            values = {name: value for name, (value, _) in frozen.items()}
            self.space = self.space.holding(values, [name for group in groups for name in group])
        named = {gene.name: gene for gene in self._named}
        if isinstance(self.space, MuscleSpace):  # a designed rest may not fit a frozen amplitude
            for name, rest in self.space.rests.items():
                if name in frozen and frozen[name][0] is None and not experiment.start:
                    frozen[name] = rest, frozen[name][1]
        self._fixed = {
            index: self._gene_for(gene, *frozen[name])
            for index, (name, gene) in enumerate(named.items())
            if name in frozen and frozen[name][0] is not None
        }
        leader = {name: name for name in named}
        for group in groups:
            merged = {leader[name] for name in group}
            held = sorted(merged & stated.keys())
            if len({stated[name][0] for name in held}) > 1:
                message = f"{held[0]} and {held[1]} are shared, and frozen apart. Freeze only one."
                raise experiment.error(frozen[held[1]][1], message)
            first = min(merged, key=lambda name: (name not in frozen, list(named).index(name)))
            leader = {name: first if old in merged else old for name, old in leader.items()}
        self._leaders = np.array([list(named).index(name) for name in leader.values()], dtype=int)
        free = [name == leader[name] and name not in frozen for name in named]
        self.genes = [gene for gene, is_free in zip(named.values(), free, strict=True) if is_free]
        unnamed = len(self.space.start) - len(self.space.genes)
        self._free = np.append(np.array(free, dtype=bool), np.ones(unnamed, dtype=bool))
        if not self._free.any():
            raise experiment.error(("freeze",), "every gene is frozen. Leave one to evolve.")
        self.begin_at(self.space.start)

    @property
    def _named(self) -> list[Gene]:
        return self._body_genes + self.space.genes

    def begin_at(self, gait: Array) -> None:
        """Start from this genome of `space`."""
        self._whole = gait.copy()
        if self.design:
            self._whole = np.append(genome_of(self._body_genes, self.design.entries.values()), gait)
        self._whole[list(self._fixed)] = list(self._fixed.values())
        self.start = self._whole[self._free]

    def _expand(self, genome: Array) -> Array:
        if len(genome) == len(self._whole):
            return genome
        whole = self._whole.copy()
        whole[self._free] = genome
        whole[: len(self._leaders)] = whole[self._leaders]
        return whole

    def plain_weights(self, genome: Array) -> Any:
        """Its gait on the robot as described."""
        return self.space.weights(self._expand(genome)[len(self._body_genes) :])

    def develop(self, genome: Array) -> Individual | None:
        """None for a body that is of no use, such as one that cannot lift its feet."""
        if not self.design:
            return Individual(self.plain_weights(genome))
        body, gait = np.split(self._expand(genome), [len(self._body_genes)])
        shape, experiment = values_of(self._body_genes, body), self._experiment
        source = self.design.reshaped(shape)
        if source.entries.fault(source.robot):
            return None
        try:
            space = KINDS[experiment.controller].space(source.robot, experiment.controller_options)
        except InputError:
            return None
        fits = len(space.start) == len(gait)
        return Individual(space.weights(gait), source.robot, shape) if fits else None

    def develop_all(self, genomes: Array, workers: Workers) -> list[Individual | None]:
        """Building a body takes long enough to be worth the workers' time."""
        return (
            workers.map(self.develop, list(genomes))
            if self.design
            else list(map(self.develop, genomes))
        )

    def diversity(self, genomes: Array) -> float:
        """The mean standard deviation of a gene. Genes drawn evenly from their ranges give 0.29."""
        genes = genomes[:, :: 1 + genomes.shape[1] // _SAMPLED].astype(float)
        return round(float((fold(genes) if self.space.ranged else genes).std(axis=0).mean()), 5)

    def _matching(self, pattern: str, place: Place) -> list[Gene]:
        found = [gene for gene in self._named if gene.matches(pattern)]
        if not (found or any(gene.matches(pattern) for gene in self._idle)):
            names = [n for gene in self._named for n in (gene.parameter, gene.part) if n]
            choices = dict.fromkeys([*sorted(set(names), key=names.count, reverse=True)])
            choices |= dict.fromkeys(gene.name for gene in self._named)
            message = f"no gene is called '{pattern}'. {suggest(pattern, choices)}"
            raise self._experiment.error(place, message)
        return found

    def _frozen(self) -> dict[str, tuple[float | None, Place]]:
        """Each frozen gene's value, or None for the one that it starts with, and its place."""
        frozen: dict[str, tuple[float | None, Place]] = {}
        if not (mixes := KINDS[self._experiment.controller].mixes_bodies):  # genes go by joints
            frozen = {gene.name: (None, ()) for gene in self._body_genes if gene.structural}
        for pattern, value in self._experiment.freeze.items():
            genes = self._matching(pattern, place := ("freeze", pattern))
            if not genes and value != AS_IT_STARTS:
                message = (
                    "that is a gene of the body. Write shape: true, or set it in the robot file."
                )
                raise self._experiment.error(place, message)
            if value != AS_IT_STARTS and any(gene.structural for gene in genes) and not mixes:
                message = "only serpentine lets that differ from the robot file. Set it there."
                raise self._experiment.error(place, message)
            frozen |= {gene.name: (self._read(gene, value, place), place) for gene in genes}
        return frozen

    def _read(self, gene: Gene, value: float | str, place: Place) -> float | None:
        if value == AS_IT_STARTS:
            return None
        if gene.kind == "flag" and value in gene.words:
            return float(gene.words.index(str(value)))
        if gene.kind == "flag" or isinstance(value, str):
            wanted = " or ".join(gene.words) if gene.kind == "flag" else "a number"
            message = f"{gene.name} takes {wanted}, or `{AS_IT_STARTS}`, and not '{value}'."
            raise self._experiment.error(place, message)
        return value

    def _gene_for(self, gene: Gene, value: Any, place: Place) -> float:
        if not gene.low - 1e-3 <= value <= gene.high + 1e-3 or (gene.kind == "whole" and value % 1):
            what = "a whole number from " * (gene.kind == "whole")
            message = f"{gene.name} takes {what}{gene.low:.4g} to {gene.high:.4g}, not {value:g}."
            raise self._experiment.error(place, message)
        return gene.gene(value)

    def _shared(self) -> list[list[str]]:
        """The names of the genes that go together, parameter by parameter."""
        groups = []
        for index, patterns in enumerate(self._experiment.share):
            found = [gene for p in patterns for gene in self._matching(p, ("share", index))]
            alike: Mapping[str, dict[str, None]] = {gene.parameter: {} for gene in found}
            for gene in found:
                alike[gene.parameter][gene.name] = None
            for alone in (name for names in alike.values() if len(names) < 2 for name in names):
                message = (
                    f"nothing is shared with {alone}. Name the same parameter of another part."
                )
                raise self._experiment.error(("share", index), message)
            groups += [list(names) for names in alike.values()]
        return groups
