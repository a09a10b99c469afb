"""Small random models with the flaws of real files, for hunt.py. Each depends on its random generator alone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Points = NDArray[np.float64]
Cells = NDArray[np.int64]
T = TypeVar("T")


@dataclass(frozen=True)
class Model:
    """Closed bodies that face outward, and the steps that made them."""

    points: Points
    triangles: Cells
    steps: tuple[str, ...]

    def moved(self, points: Points, step: str) -> "Model":
        return replace(self, points=points, steps=(*self.steps, step))


def pick(random: Generator, choices: Sequence[T]) -> T:
    return choices[int(random.integers(len(choices)))]


def magnitude(random: Generator, least: float, most: float) -> float:
    """A number whose exponent is uniform."""
    return float(least * (most / least) ** random.random())


def circle(count: int) -> Points:
    """Its points on the axes are off them by about 1e-16, as in the files of CAD programs."""
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.cos(angles), np.sin(angles)])


def at_height(loop: Points, z: float) -> Points:
    return np.column_stack([loop, np.full(len(loop), z)])


def band(count: int, lower: int, upper: int) -> list[tuple[int, int, int]]:
    """The triangles between two loops of `count` vertices, which start at `lower` and `upper`."""
    edges = [(i, (i + 1) % count) for i in range(count)]
    return [t for i, j in edges for t in [(lower + i, lower + j, upper + j), (lower + i, upper + j, upper + i)]]


def loft(name: str, lower: Points, upper: Points, height: float) -> Model:
    """Join two counter-clockwise loops. The caps are fans, so the first corner of each must see all of it."""
    count = len(lower)
    caps = [t for i in range(2, count) for t in [(0, i, i - 1), (count, count + i - 1, count + i)]]
    return Model(
        np.vstack([at_height(lower, 0), at_height(upper, height)]), np.array(band(count, 0, count) + caps), (name,)
    )


def extrude(random: Generator, name: str, outline: Points) -> Model:
    return loft(name, outline, outline, pick(random, [1.0, 1.0, 2.0, magnitude(random, 0.1, 2)]))


def box(random: Generator) -> Model:
    return extrude(random, "box", np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]]) * random.integers(1, 3, 2))


def wedge(random: Generator) -> Model:
    return extrude(random, "wedge", np.array([[0, 0], [2, 0], [random.uniform(0.5, 2), magnitude(random, 0.05, 1)]]))


def bracket(random: Generator) -> Model:
    leg = pick(random, [1.0, 0.5, random.uniform(0.2, 1.5)])
    return extrude(random, "bracket", np.array([[0, 0], [2, 0], [2, leg], [leg, leg], [leg, 2], [0, 2]]))


def notched(random: Generator) -> Model:
    """A prism with a slit, which can be so narrow that its faces all but touch."""
    gap = magnitude(random, 1e-7, 0.5)
    return extrude(random, "notched", np.array([[0, 0], [1, gap], [1, 1], [-1, 1], [-1, -1], [1, -1], [1, -gap]]))


def cylinder(random: Generator) -> Model:
    return extrude(random, "cylinder", circle(int(random.integers(3, 17))))


def frustum(random: Generator) -> Model:
    """Twisted, or narrowing to a top that can be as small as rounding."""
    loop = circle(int(random.integers(3, 9)))
    twist = pick(random, [0.0, 0.0, random.uniform(-0.4, 0.4)])
    turn = np.array([[np.cos(twist), np.sin(twist)], [-np.sin(twist), np.cos(twist)]])
    return loft("frustum", loop, loop @ turn * pick(random, [1.0, 0.5, magnitude(random, 1e-16, 0.1)]), 1.5)


def plate(random: Generator) -> Model:
    """A square plate with a round hole. The hole's vertices are repeated along the straight sides."""
    count = pick(random, [4, 8, 8, 16])
    hole = circle(count)
    outer = hole / np.abs(hole).max(axis=1, keepdims=True)
    hole = hole * random.uniform(0.3, 0.8)
    height = random.uniform(0.2, 1)
    loops = [at_height(outer, 0), at_height(outer, height), at_height(hole, height), at_height(hole, 0)]
    triangles = [t for i in range(4) for t in band(count, i * count, (i + 1) % 4 * count)]
    return Model(np.vstack(loops), np.array(triangles), ("plate",))


SHAPES: list[Callable[[Generator], Model]] = [box, box, wedge, bracket, notched, cylinder, frustum, plate]


def tiny_offset(random: Generator) -> Points:
    """Half are about as long as rounding, and half are square to one axis or two."""
    length = magnitude(random, 1e-16, pick(random, [1e-14, 1e-5]))
    axes = random.permutation(pick(random, [[1, 0, 0], [1, 1, 0], [1, 1, 1], [1, 1, 1]]))
    offset: Points = length * random.normal(size=3) * axes
    return offset


def with_needles(random: Generator, model: Model) -> Model:
    """Split a triangle or an edge, very near to a corner or an edge. That leaves needles and caps."""
    triangles = [tuple(corners) for corners in model.triangles.tolist()]
    a, b, c = np.roll(triangles.pop(random.integers(len(triangles))), random.integers(3)).tolist()
    new = len(model.points)
    along = pick(random, [0.0, 0.0, 0.5, random.random()])
    point = model.points[a] + along * (model.points[b] - model.points[a]) + tiny_offset(random)
    triangles += [(b, c, new), (c, a, new)]
    across = next((t for t in triangles if (b, a) in zip(t, t[1:] + t[:1], strict=True)), None)
    if across and random.random() < 0.6:
        triangles.remove(across)
        d = sum(across) - a - b
        triangles += [(a, d, new), (d, b, new)]
    else:
        triangles.append((a, b, new))
    return Model(np.vstack([model.points, point]), np.array(triangles), (*model.steps, "needles"))


def turned(random: Generator, model: Model) -> Model:
    """About any axis by any angle, or about a coordinate axis by a round or a tiny one."""
    axis, angle = random.normal(size=3), random.uniform(0, 2 * np.pi)
    if random.random() < 0.5:
        axis = np.eye(3)[random.integers(3)]
        angle = pick(random, [np.pi / 2, np.pi, np.pi / 4, np.pi / 6, magnitude(random, 1e-15, 1e-3)])
    cross = np.cross(np.eye(3), axis / np.linalg.norm(axis))
    rotation = np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross
    return model.moved(model.points @ rotation.T, "turned")


def jittered(random: Generator, model: Model) -> Model:
    size = magnitude(random, 1e-16, pick(random, [1e-14, 1e-3])) * np.abs(model.points).max()
    is_moved = random.random(model.points.shape) < pick(random, [0.1, 0.5, 1.0])
    return model.moved(model.points + size * is_moved * random.normal(size=model.points.shape), f"jittered {size:.0e}")


def placed(random: Generator, model: Model) -> Model:
    """In other units, and away from the origin or with a vertex at it, where f32 keeps the finest noise."""
    origin = pick(
        random, [model.points[random.integers(len(model.points))], magnitude(random, 1, 1e3) * random.normal(size=3)]
    )
    return model.moved(
        (model.points - origin) * pick(random, [1.0, 25.4, 0.001, magnitude(random, 1e-6, 1e6)]), "placed"
    )


def rounded(random: Generator, model: Model) -> Model:
    """As binary STL stores it, or as text with few digits."""
    if random.random() < 0.75:
        return model.moved(model.points.astype(np.float32).astype(np.float64), "f32")
    digits = pick(random, [6, 9, 15])
    points = np.array([[float(f"{x:.{digits}g}") for x in point] for point in model.points])
    return model.moved(points, f"{digits} digits")


def overlapped(random: Generator, model: Model) -> Model:
    """Add a body that crosses the model, stands on it or is inside it, exactly or only nearly."""
    other = pick(random, SHAPES)(random)
    low, high = model.points.min(axis=0), model.points.max(axis=0)
    way = pick(random, ["crossed by", "crossed by", "under", "under", "around"])
    if way == "crossed by":
        other = turned(random, other) if random.random() < 0.5 else other
        points = other.points + low + (high - low) * pick(random, [random.random(3), random.integers(0, 3, 3) / 2])
    elif way == "under":
        points = other.points + np.array([*random.integers(0, 2, 2) / 2, high[2]])
    else:
        points = other.points * 0.2 * (high - low).min() + (low + high) / 2
    if random.random() < 0.3:
        points = points + tiny_offset(random)
    triangles = np.vstack([model.triangles, other.triangles + len(model.points)])
    return Model(np.vstack([model.points, points]), triangles, (*model.steps, f"{way} {other.steps[0]}"))


# Each distortion, in order, and the share of the models that get it.
DISTORTIONS: list[tuple[Callable[[Generator, Model], Model], float]] = [
    (overlapped, 0.3),
    *[(with_needles, 0.3)] * 4,
    (turned, 0.6),
    (placed, 0.4),
    (jittered, 0.35),
    (rounded, 0.45),
]


def generate(random: Generator) -> Model:
    model = pick(random, SHAPES)(random)
    for distort, share in DISTORTIONS:
        if random.random() < share:
            model = distort(random, model)
    return model
