"""Is a mesh right? These checks of hunt.py share no code and no method with tetcham's own verification.

That is a proof from the labels of facets. Here it is measured: distances both ways, areas, volumes, winding numbers.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from hunt_models import Cells, Points

OUTWARD_FACES = np.array([[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]])
# How far the boundary may be from the surface, as a share of the largest coordinate. The docs promise less.
ROUNDING = 1e-12
# Repair may move the surface by far less than this share of the model's size.
REPAIR_REACH = 1e-2
# How many points are tested for being inside.
PROBES = 60
# Where triangles are sampled, as weights of their corners.
SAMPLES = np.array([[2, 2, 2], [3, 3, 0], [0, 3, 3], [3, 0, 3], [6, 0, 0]]) / 6


@dataclass(frozen=True)
class Mesh:
    points: Points
    tetrahedra: Cells
    regions: Cells
    listed: Cells
    """The triangles that the file gives for the boundary and the interfaces."""


def dot(u: Points, v: Points) -> Points:
    products: Points = np.einsum("...i,...i->...", u, v)
    return products


def length(u: Points) -> Points:
    return np.sqrt(dot(u, u))


def unit(u: Points) -> Points:
    return u / np.maximum(length(u), 1e-300)[..., None]


def area(triangles: Points) -> float:
    return float(length(np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])).sum() / 2)


def perimeter(triangles: Points) -> float:
    return float(length(triangles - np.roll(triangles, 1, axis=1)).sum())


def enclosed_volume(triangles: Points) -> float:
    a, b, c = np.moveaxis(triangles - triangles[0, 0], 1, 0)
    return float(dot(a, np.cross(b, c)).sum() / 6)


def volumes(shapes: Points) -> Points:
    """The volumes of tetrahedra. Those too flat for f64 to tell their sign are worked out exactly."""
    u, v, w = np.moveaxis(shapes[:, 1:] - shapes[:, :1], 1, 0)
    determinants = dot(u, np.cross(v, w))
    for index in np.flatnonzero(np.abs(determinants) <= 1e-14 * length(u) * length(v) * length(w)):
        origin, *others = ([Fraction(x) for x in corner] for corner in shapes[index])
        p, q, r = ([x - y for x, y in zip(corner, origin, strict=True)] for corner in others)
        determinants[index] = float(sum(p[k] * (q[k - 2] * r[k - 1] - q[k - 1] * r[k - 2]) for k in range(3)))
    return determinants / 6


def distances(points: Points, triangles: Points) -> Points:
    """From each point to its own triangle. A frame on the longest edge keeps this right for needles too."""
    edges = np.roll(triangles, -1, axis=1) - triangles
    offsets = points[:, None] - triangles
    shares = np.clip(dot(offsets, edges) / np.maximum(dot(edges, edges), 1e-300), 0, 1)
    to_edges = length(offsets - shares[..., None] * edges).min(axis=1)

    rows, longest = np.arange(len(points)), dot(edges, edges).argmax(axis=1)
    along, across = unit(edges[rows, longest]), edges[rows, (longest + 1) % 3]
    for _ in range(2):
        across = unit(across - dot(across, along)[:, None] * along)
    normal = np.cross(along, across)
    is_over = (dot(np.cross(edges, offsets), normal[:, None]) > 0).all(axis=1)
    # Beyond the tip of a needle, those signs are noise.
    is_over &= (shares[rows, longest] > 0) & (shares[rows, longest] < 1)
    to_plane = np.abs(dot(offsets[rows, longest], normal))
    nearest: Points = np.where(is_over, np.minimum(to_edges, to_plane), to_edges)
    return nearest


def far_from(points: Points, triangles: Points, reach: float) -> Points:
    """Those of the points that are beyond `reach` of all the triangles."""
    low, high = triangles.min(axis=1) - reach, triangles.max(axis=1) + reach
    is_in_box = np.ones((len(points), len(triangles)), dtype=bool)
    for axis in range(3):
        is_in_box &= (low[:, axis] <= points[:, axis, None]) & (points[:, axis, None] <= high[:, axis])
    point, triangle = np.nonzero(is_in_box)
    far: Points = np.delete(points, point[distances(points[point], triangles[triangle]) <= reach], axis=0)
    return far


def winding_numbers(points: Points, triangles: Points) -> Points:
    """The solid angle of the triangles from each point, in whole spheres."""
    a, b, c = np.moveaxis(unit(triangles - points[:, None, None]), 2, 0)
    halves = np.arctan2(dot(a, np.cross(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a))
    numbers: Points = np.round(halves.sum(axis=1) / (2 * np.pi))
    return numbers


def as_set(rows: Points | Cells) -> set[tuple[float, ...]]:
    return set(map(tuple, rows.tolist()))


def euler_characteristic(triangles: Points) -> int:
    points, corners = np.unique(triangles.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    faces = np.sort(corners.reshape(-1, 3))
    return len(points) - len(as_set(faces[:, [0, 1, 1, 2, 0, 2]].reshape(-1, 2))) + len(as_set(faces))


def pair_faces(mesh: Mesh) -> tuple[Cells, bool]:
    """The faces at which a region ends, facing out of it, and whether all faces are shared rightly."""
    faces = mesh.tetrahedra[:, OUTWARD_FACES].reshape(-1, 3)
    i, j, k = faces.T
    turns = np.sign(j - i) * np.sign(k - j) * np.sign(k - i)
    keys = np.sort(faces, axis=1) @ len(mesh.points) ** np.arange(3)
    _, triangle, counts = np.unique(keys, return_inverse=True, return_counts=True)
    is_right = (counts == 1) | ((counts == 2) & (np.bincount(triangle, turns) == 0))
    # Between two tetrahedra of one region, these cancel.
    is_border = np.bincount(triangle, turns * np.repeat(mesh.regions, 4)) != 0
    return faces[is_border[triangle]], bool(is_right.all())


def mesh_faults(mesh: Mesh, surface: Points, tolerance: float = 0) -> Iterator[str]:
    """`surface` has the corners of the triangles around each region, so an interface comes twice."""
    sizes = volumes(mesh.points[mesh.tetrahedra])
    border, is_paired = pair_faces(mesh)
    vertices = as_set(mesh.points)
    if not (sizes > 0).all():
        yield "a tetrahedron is not positive"
    if not is_paired:
        yield "a face is shared wrongly"
    if not len(vertices) == len(mesh.points) == len(np.unique(mesh.tetrahedra)):
        yield "a vertex is repeated or unused"
    if not tolerance and not as_set(surface.reshape(-1, 3)) <= vertices:
        yield "an input vertex is missing"
    if sorted(np.sort(mesh.listed).tolist()) != sorted(map(list, as_set(np.sort(border)))):
        yield "the listed triangles are not the borders of the regions"

    meshed = mesh.points[border]
    reach = tolerance + ROUNDING * float(np.abs(surface).max())
    samples = (SAMPLES @ meshed).reshape(-1, 3) if tolerance else meshed.mean(axis=1)
    if len(far := far_from(samples, surface, reach)):
        yield f"the boundary is off the surface at {far[0].tolist()}"
    if len(far := far_from((SAMPLES @ surface).reshape(-1, 3), meshed, reach)):
        yield f"the surface is not covered at {far[0].tolist()}"
    if tolerance and euler_characteristic(meshed) != euler_characteristic(surface):
        yield "the topology has changed"
    if not tolerance and abs(area(meshed) - area(surface)) > reach * perimeter(surface):
        yield f"the area is {area(meshed)}, and not {area(surface)}"
    if abs(sizes.sum() - enclosed_volume(surface)) > reach * area(surface):
        yield f"the volume is {sizes.sum()}, and not {enclosed_volume(surface)}"


def surface_faults(surface: Points, bodies: Points, is_repaired: bool) -> Iterator[str]:
    """Whether the surface that tetcham meshes bounds the space that the input's bodies wind around."""
    low, high = bodies.min(axis=(0, 1)), bodies.max(axis=(0, 1))
    probes = np.random.default_rng(0).uniform(low, high, (PROBES, 3))
    probes = far_from(probes, bodies, REPAIR_REACH * float((high - low).max()))
    is_wrong = (winding_numbers(probes, bodies) != 0) != (winding_numbers(probes, surface) != 0)
    if is_wrong.any():
        yield f"the solid has changed at {probes[is_wrong][0].tolist()}"
    if not is_repaired:
        if not as_set(bodies.reshape(-1, 3)) <= as_set(surface.reshape(-1, 3)):
            yield "a valid solid has lost a vertex"
        if len(far := far_from((SAMPLES @ surface).reshape(-1, 3), bodies, ROUNDING * float(np.abs(bodies).max()))):
            yield f"a valid solid has moved at {far[0].tolist()}"
