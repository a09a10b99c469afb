"""Random assemblies whose volumes and contacts are known, for hunt_assemblies.py."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product

import numpy as np
from hunt_checks import enclosed_volume
from hunt_models import Points, pick
from numpy.random import Generator

Height = Callable[[Points, Points], Points]


@dataclass
class Assembly:
    """Its parts fill a shape like a ball, with no void and no tunnel."""

    kind: str
    bodies: list[Points]
    """The corners of the triangles of each, facing outward."""
    contact_area: float
    """Of all interfaces together."""
    glue: float = 0
    """What --glue must be, if the contacts are farther apart than rounding."""
    losses: dict[int, float] = field(default_factory=dict)
    """The volume that a body loses to the smaller ones that overlap it."""
    pieces: list[Points] = field(default_factory=list)
    """Walls and sheets that are given in place of the bodies, if any."""

    def volumes(self) -> list[float]:
        return [enclosed_volume(body) - self.losses.get(index, 0) for index, body in enumerate(self.bodies)]


def sheet(grid: Points) -> Points:
    """The triangles between a grid of points, without those that have no area."""
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    triangles = np.concatenate([np.stack(corners, axis=2).reshape(-1, 3, 3) for corners in ([a, b, c], [a, c, d])])
    has_area = (triangles != np.roll(triangles, 1, axis=1)).any(axis=2).all(axis=1)
    return np.compress(has_area, triangles, axis=0)


def level(z: float) -> Height:
    return lambda x, _: np.full_like(x, z)


def slab(low: Points, high: Points, bottom: Height, top: Height, cells: int) -> Points:
    """The space between two heights over a rectangle."""
    x, y = np.meshgrid(*np.linspace(low, high, cells + 1).T, indexing="ij")
    lower, upper = (np.stack([x, y, height(x, y)], axis=2) for height in (bottom, top))
    rims = [np.concatenate([grid[:-1, 0], grid[-1, :-1], grid[:0:-1, -1], grid[0, ::-1]]) for grid in (lower, upper)]
    return np.concatenate([sheet(upper), sheet(lower)[:, ::-1], sheet(np.stack(rims, axis=1))])


def lathe(profile: Sequence[tuple[float, float]], sides: int, phase: float = 0) -> Points:
    """Turns radii and heights about z. They run counter-clockwise, and are closed or end on the axis."""
    angles = phase + 2 * np.pi * (np.arange(sides + 1) % sides) / sides
    return sheet(np.array([[(r * np.cos(angle), r * np.sin(angle), z) for r, z in profile] for angle in angles]))


def rod(random: Generator, radius: float, low: float, high: float, sides: int) -> Points:
    return lathe([(0, low), (radius, low), (radius, high), (0, high)], sides, pick(random, [0, random.random()]))


def arc(radius: float, steps: int, end: float = np.pi) -> list[tuple[float, float]]:
    """The profile of a ball, from its lower pole."""
    angles = np.linspace(0, end, steps + 1)
    return [(radius * round(float(np.sin(angle)), 15), -radius * round(float(np.cos(angle)), 15)) for angle in angles]


def sag(radius: float, sides: int) -> float:
    """How far the sides of a regular polygon are from its circle."""
    return float(radius * (1 - np.cos(np.pi / sides)))


def side_counts(random: Generator) -> tuple[int, int]:
    return int(random.integers(24, 64)), int(random.integers(24, 64))


def stack(random: Generator) -> Assembly:
    """Blocks that are flush or offset, each with a grid of its own, and with or without small gaps and overlaps."""
    count, play = int(random.integers(2, 6)), pick(random, [0, 0, 0.01])
    heights = np.cumsum(random.uniform(1, 4, count + 1))
    lows = random.uniform(0, 3, (count, 2)) * random.integers(0, 2, (count, 2))
    highs = 10 - random.uniform(0, 3, (count, 2)) * random.integers(0, 2, (count, 2))
    bodies = [
        slab(low, high, level(bottom + random.uniform(-play, play)), level(top), int(random.integers(1, 7)))
        for low, high, (bottom, top) in zip(lows, highs, pairwise(heights), strict=True)
    ]
    shared = np.minimum(highs[1:], highs[:-1]) - np.maximum(lows[1:], lows[:-1])
    return Assembly("stack", bodies, float(shared.prod(axis=1).sum()), 2 * play)


def bricks(random: Generator) -> Assembly:
    """Eighteen blocks, of which eight meet at a corner."""
    play, bodies = pick(random, [0, 0.01]), []
    for corner in product([0.0, 3.0, 6.0], [0.0, 3.0, 6.0], [0.0, 3.0]):
        low, high = np.array(corner) + random.uniform(-play, play, 3), np.array(corner) + 3
        bodies.append(slab(low[:2], high[:2], level(low[2]), level(high[2]), int(random.integers(1, 4))))
    return Assembly("bricks", bodies, 33 * 9, 3 * play)


def strata(random: Generator) -> Assembly:
    """Layers between wavy surfaces, which each samples on a grid of its own."""

    def horizon(z: float) -> Height:
        phases = random.uniform(0, 7, 2)
        return lambda x, y: z + 0.3 * np.sin(0.4 * x + phases[0]) * np.cos(0.4 * y + phases[1])

    heights = [level(0), *(horizon(2.0 * (index + 1)) for index in range(int(random.integers(1, 4)))), level(8)]
    bodies = [slab(np.zeros(2), np.full(2, 10), *pair, int(random.integers(6, 13))) for pair in pairwise(heights)]
    return Assembly("strata", bodies, 100.0 * (len(bodies) - 1), 0.1)


def pin_in_bush(random: Generator) -> Assembly:
    """At each end the pin is flush, sticks out, or is short. The fit is exact, loose or tight."""
    pin_sides, bush_sides = side_counts(random)
    low, high = pick(random, [0, -3, 2]), pick(random, [10, 14, 7])
    play = pick(random, [0, 0.01, -0.01])
    bush = lathe([(3, 0), (6, 0), (6, 10), (3, 10), (3, 0)], bush_sides)
    contact = 2 * np.pi * 3 * (min(high, 10) - max(low, 0))
    glue = 1.5 * (abs(play) + sag(3, min(pin_sides, bush_sides)))
    return Assembly("pin in bush", [bush, rod(random, 3 - play, low, high, pin_sides)], contact, glue)


def pin_in_cup(random: Generator) -> Assembly:
    """It touches the wall and the floor."""
    pin_sides, cup_sides = side_counts(random)
    cup = lathe([(0, 0), (6, 0), (6, 8), (3, 8), (3, 2), (0, 2)], cup_sides)
    pin = rod(random, 3, 2 + pick(random, [0, 0.01, -0.01]), pick(random, [8, 12]), pin_sides)
    return Assembly("pin in cup", [cup, pin], np.pi * (36 + 9), 0.012 + 1.5 * sag(3, min(pin_sides, cup_sides)))


def rods_end_to_end(random: Generator) -> Assembly:
    """Their ends are flat, but their rims are different polygons."""
    sides = side_counts(random)
    bodies = [rod(random, 3, 0, 5, sides[0]), rod(random, 3, 5, 9, sides[1])]
    return Assembly("rods end to end", bodies, np.pi * 9, 1.5 * sag(3, min(sides)))


def ball_in_shell(random: Generator) -> Assembly:
    """The shell is hollow, and its void is faceted differently from the ball that fills it."""
    inner, core = int(random.integers(10, 16)), int(random.integers(10, 16))
    shell = np.concatenate([lathe(arc(6, 8), 16), lathe(arc(4, inner), 2 * inner)[:, ::-1]])
    glue = 3 * sag(4, 2 * min(inner, core))
    return Assembly("ball in shell", [shell, lathe(arc(4, core), 2 * core, random.random())], 4 * np.pi * 16, glue)


def nested_shells(random: Generator) -> Assembly:
    """Each is given as a full body, with a fibre that runs from the bottom of all to their top."""
    count, half = int(random.integers(1, 4)), np.full(2, 5.0)
    sizes = [1 - 0.25 * index for index in range(count)]
    bodies = [slab(-size * half, size * half, level(-5 * size), level(5 * size), 2) for size in sizes]
    fibre = rod(random, 1, -5, 5, int(random.integers(8, 32)))
    inner = [(10 * size) ** 3 - enclosed_volume(fibre) * size for size in sizes[1:]] + [0]
    losses = {index: inner[index] + enclosed_volume(fibre) * size for index, size in enumerate(sizes)}
    contact = 2 * np.pi * 10 + sum(600 * size**2 - 2 * np.pi for size in sizes[1:])
    return Assembly("nested shells", [*bodies, fibre], contact, losses=losses)


def parted_block(random: Generator) -> Assembly:
    """One block, and slanted sheets that end on its sides or stick out of them."""

    def plane(z: float) -> Height:
        slopes = random.uniform(-0.05, 0.05, 2)
        return lambda x, y: z + slopes[0] * x + slopes[1] * y

    low, high = np.zeros(2), np.full(2, 10.0)
    planes = [plane(2.5 * (index + 1)) for index in range(int(random.integers(1, 4)))]
    pieces = [slab(low, high, level(0), level(10), int(random.integers(1, 4)))]
    for height in planes:
        beyond = pick(random, [0, 0, 2])
        x, y = np.meshgrid(*np.linspace(low - beyond, high + beyond, int(random.integers(2, 8))).T, indexing="ij")
        pieces.append(sheet(np.stack([x, y, height(x, y)], axis=2)))
    bodies = [slab(low, high, *pair, 1) for pair in pairwise([level(0), *planes, level(10)])]
    return Assembly("parted block", bodies, 100.0 * len(planes), pieces=pieces)


def walled_tubes(random: Generator) -> Assembly:
    """Tubes in each other, whose walls and ends are each given once, and face either way."""
    sides, radii = int(random.integers(12, 40)), [0.0, *np.cumsum(random.uniform(1, 2, int(random.integers(2, 5))))]
    bodies, pieces = [], []
    for inner, outer in pairwise(radii):
        ring = [(inner, 0), (outer, 0), (outer, 8), (inner, 8), (inner, 0)]
        bodies.append(lathe(ring, sides))
        pieces += [lathe(ring[start : start + 2], sides)[:, :: pick(random, [1, -1])] for start in range(3)]
    contact = 2 * np.pi * 8 * sum(radii[1:-1])
    return Assembly("walled tubes", bodies, contact, pieces=pieces)


KINDS: list[Callable[[Generator], Assembly]] = [
    stack,
    stack,
    bricks,
    strata,
    pin_in_bush,
    pin_in_bush,
    pin_in_cup,
    rods_end_to_end,
    ball_in_shell,
    nested_shells,
    parted_block,
    walled_tubes,
]
