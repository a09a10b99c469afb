"""Measures how far a curved face bulges over its triangles, and splits those that are too far off.

The kernel only aims at a deviation, and can miss it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from OCP.gp import gp_Pnt, gp_Vec

from .model import Edge, Floats, Integers, ordered, with_area

MOST_SPLITTINGS = 5
"""Each takes three quarters off a bulge. What is left then is a gap between the face and its own edges."""
MOST_PROJECTIONS = 4
NEAR_FOOT = 0.02
"""A point of the surface this near to the foot, as a share of the edge, has nearly the same tangent plane."""


@dataclass
class CurvedFace:
    """Its nodes are the kernel's, so a seam has two for one vertex."""

    surface: Any
    points: Floats
    parameters: Floats
    """At a pole, the one that makes no difference is NaN."""
    triangles: Integers
    border: set[Edge]
    """These edges are shared with other faces, and stay."""

    def weld_pole(self, nodes: list[int]) -> None:
        """Makes one node of those along an edge without length."""
        self.parameters[nodes[0], np.nan_to_num(np.ptp(self.parameters[nodes], axis=0)).argmax()] = np.nan
        renamed = np.arange(len(self.points))
        renamed[nodes] = nodes[0]
        self.triangles = with_area(renamed[self.triangles])
        self.border = {ordered(int(renamed[a]), int(renamed[b])) for a, b in self.border}

    def fit(self, most_bulge: float) -> dict[Edge, Floats]:
        """Returns the bulge of each edge that is not on the border."""
        bulges: dict[Edge, Floats] = {}
        for splittings in range(MOST_SPLITTINGS + 1):
            sides = np.sort(self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
            edges = [(a, b) for a, b in np.unique(sides, axis=0).tolist()]
            edges = [edge for edge in edges if edge not in bulges and edge not in self.border]
            if not edges:
                break
            ways = self._ways_from_middles(np.array(edges))
            bulges.update(zip(edges, ways, strict=True))
            too_far = [edges[index] for index in np.flatnonzero(np.linalg.norm(ways, axis=1) > most_bulge)]
            if not too_far or splittings == MOST_SPLITTINGS:
                break
            self._split(too_far)
            for edge in too_far:
                del bulges[edge]
        return bulges

    def _middle_parameters(self, edges: Integers) -> Floats:
        """An edge from a pole runs along the meridian of its other end."""
        ends = self.parameters[edges]
        middles: Floats = np.where(np.isnan(ends), ends[:, ::-1], ends).mean(axis=1)
        return np.nan_to_num(middles)

    def _ways_from_middles(self, edges: Integers) -> Floats:
        """By Gauss-Newton steps from the middle in parameters. Most edges need none."""
        ends = self.points[edges]
        middles, lengths = ends.mean(axis=1), np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        guesses = self._middle_parameters(edges)
        low, high = np.fmin.reduce(self.parameters), np.fmax.reduce(self.parameters)
        ways, least_aside = np.zeros((len(edges), 3)), np.full(len(edges), np.inf)
        active = np.arange(len(edges))
        for _ in range(MOST_PROJECTIONS):
            frames = self._frames(guesses[active])
            offsets, tangents = frames[:, 0] - middles[active], frames[:, 1:]
            steps = np.einsum("nxp,nx->np", np.linalg.pinv(tangents), offsets)
            along = np.einsum("np,npx->nx", steps, tangents)
            aside = np.linalg.norm(along, axis=1)
            is_nearer = aside < least_aside[active]
            ways[active[is_nearer]], least_aside[active[is_nearer]] = (offsets - along)[is_nearer], aside[is_nearer]
            guesses[active] = np.fmin(np.fmax(guesses[active] - steps, low), high)
            active = active[aside > NEAR_FOOT * lengths[active]]
            if not len(active):
                break
        return ways

    def _frames(self, parameters: Floats) -> Floats:
        """For each, the point and its two derivatives."""
        point, by_u, by_v = gp_Pnt(), gp_Vec(), gp_Vec()
        frames = []
        for u, v in parameters.tolist():
            self.surface.D1(u, v, point, by_u, by_v)
            frames.append((point.Coord(), by_u.Coord(), by_v.Coord()))
        return np.array(frames)

    def _split(self, edges: list[Edge]) -> None:
        middles = {edge: len(self.points) + index for index, edge in enumerate(edges)}
        parameters = self._middle_parameters(np.array(edges))
        self.points = np.vstack([self.points, self._frames(parameters)[:, 0]])
        self.parameters = np.vstack([self.parameters, parameters])
        waiting, done = self.triangles.tolist(), []
        while waiting:
            a, b, c = corners = waiting.pop()
            turns = [turn for turn in ((a, b, c), (b, c, a), (c, a, b)) if tuple(sorted(turn[:2])) in middles]
            if not turns:
                done.append(corners)
                continue
            a, b, c = max(turns, key=lambda turn: np.linalg.norm(self.points[turn[0]] - self.points[turn[1]]))
            middle = middles[min(a, b), max(a, b)]
            waiting += [[a, middle, c], [middle, b, c]]
        self.triangles = np.array(done)
