"""Picks the legs from the limbs: mirror-image pairs, whose hips lie in one plane."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gaitsmith.arrays import Array
from gaitsmith.body.importing.limbs import Limb, LimbFinder
from gaitsmith.body.importing.notes import Notes

MAX_LIMBS = 32
_SLACK = 0.15  # of a leg's length: how far a hip may be from where symmetry puts it
Pair = tuple[Limb, Limb]


@dataclass(frozen=True, eq=False)
class Layout:
    """Unit vectors in the root's frame. Their signs are for `orientation` to settle."""

    pairs: tuple[Pair, ...]
    along: Array
    across: Array

    @property
    def limbs(self) -> list[Limb]:
        return [limb for pair in self.pairs for limb in pair]

    @property
    def hips(self) -> Array:
        return np.array([limb.hip for limb in self.limbs])

    @property
    def leg_length(self) -> float:
        return float(np.mean([limb.length for limb in self.limbs]))


def find_layouts(finder: LimbFinder, notes: Notes) -> list[Layout]:
    """Every way to pair off the same legs. A round or oblong body has more than one."""
    found: list[Layout] = []
    # A hinge over two limbs is a spine, or else the hip of a leg with a linkage.
    for branches in (2, 4):
        limbs = finder.limbs(branches)
        if len(limbs) > MAX_LIMBS:
            raise notes.error(f"over the limit of {MAX_LIMBS} limbs. Fix the joints of the others.")
        found += [layout for across in _mirrors(limbs) for layout in _layouts(limbs, across)]
    if not found:
        tops = ", ".join(f"'{limb.names[0]}'" for limb in finder.limbs(2))
        raise notes.error(
            "found no 4, 6 or 8 legs. A leg is a chain of 2 to 4 revolute joints with a mirror "
            "image on the other side, and not a closed linkage. "
            + (f"The only chains start at {tops}. " if tops else "This file has no such chain. ")
            + "Check the joints' types and origins, and that the file holds the whole robot."
            + "".join(f" {warning}" for warning in notes.warnings)
        )
    best = max(found, key=_merit)
    if len(best.pairs) > 4:
        raise notes.error(
            f"found {len(best.limbs)} legs, and 8 is the most. Fix the others' joints."
        )
    legs = {limb.names for limb in best.limbs}
    return [layout for layout in found if {limb.names for limb in layout.limbs} == legs]


def _merit(layout: Layout) -> tuple[int, int, float, float]:
    """More legs; then legs that are alike, a trunk square to the axes, and long legs."""
    limbs = layout.limbs
    alike = sum(_alike(a, b) for a in limbs for b in limbs)
    square = np.abs(np.cross(layout.along, layout.across)).max()
    return len(limbs), alike, round(float(square), 2), layout.leg_length


def _alike(a: Limb, b: Limb) -> bool:
    longer = max(a.length, b.length)
    return len(a.joints) == len(b.joints) and abs(a.length - b.length) < 0.2 * longer


def _snapped(direction: Array, degrees: float) -> Array:
    """A unit vector: the nearest axis, if that is within `degrees`."""
    unit = direction / np.linalg.norm(direction)
    nearest = np.abs(unit).argmax()
    return np.eye(3)[nearest] if abs(unit[nearest]) > np.cos(np.radians(degrees)) else unit


def _mirrors(limbs: list[Limb]) -> list[Array]:
    """The normals of the planes that might divide left from right."""
    normals = list(np.eye(3))
    for a, b in itertools.combinations(limbs, 2):
        if _alike(a, b) and np.linalg.norm(a.hip - b.hip) > 0.02 * a.length:
            normal = _snapped(a.hip - b.hip, 2)
            if all(abs(normal @ known) < 0.99995 for known in normals):
                normals.append(normal)
    return normals


def _layouts(limbs: list[Limb], across: Array) -> Iterator[Layout]:
    def aside(pair: Pair) -> float:
        return float(np.linalg.norm(np.cross(pair[0].hip - pair[1].hip, across)))

    facing = [
        (a, b)
        for a, b in itertools.permutations(limbs, 2)
        if _alike(a, b)
        and (width := (a.hip - b.hip) @ across) > 0.02 * a.length
        and aside((a, b)) < min(_SLACK * a.length, 0.3 * width)
    ]
    facing.sort(key=aside)
    for first, second in itertools.combinations(facing, 2):
        length, step = first[0].length, _middle(second) - _middle(first)
        ahead = step - (step @ across) * across
        if np.linalg.norm(ahead) < _SLACK * length or not 0.6 < second[0].length / length < 1.67:
            continue
        along = _snapped(ahead, 10 if np.abs(across).max() == 1 else 0)
        pairs: list[Pair] = []
        for pair in facing:
            stray = np.linalg.norm(np.cross(_middle(pair) - _middle(first), along))
            apart = all(
                abs((_middle(pair) - _middle(other)) @ along) > 0.05 * length
                and not set(pair) & set(other)
                for other in pairs
            )
            if stray < _SLACK * length and apart and 0.6 < pair[0].length / length < 1.67:
                pairs.append(pair)
        if len(pairs) > 1 and not _doubled(pairs, limbs):
            yield Layout(tuple(pairs), along, across)


def _middle(pair: Pair) -> Array:
    return (pair[0].hip + pair[1].hip) / 2


def _doubled(pairs: list[Pair], limbs: list[Limb]) -> bool:
    """Whether every leg has a twin at its hip, as the two halves of a five-bar linkage do."""

    def twins(a: Limb, b: Limb) -> bool:
        near = np.linalg.norm(np.cross(a.hip - b.hip, a.axes[0])) < 0.05 * a.length
        beside = np.linalg.norm(a.hip - b.hip) < 0.3 * a.length
        return bool(a is not b and _alike(a, b) and near and beside)

    return len(limbs) >= 8 and all(any(twins(a, b) for b in limbs) for p in pairs for a in p)
