"""Planar domains in, triangles out."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import FilePath, Floats, Integers, numbers, pack_integers, pack_points, unpack_integers, unpack_points
from ._mesh import SimplexMesh
from ._options import PlanarOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(eq=False, repr=False)
class Voronoi:
    """The Voronoi diagram of a mesh's vertices, cut off at its outline."""

    vertices: Floats
    """The circumcentre of each triangle, then points of the outline."""
    cells: list[list[int]]
    """Polygons, counter-clockwise."""
    sites: Integers
    """For each cell, its vertex of the mesh."""
    edges: Integers
    """The edges between cells."""
    dual_edges: Integers
    """For each of `edges`, the edge of the mesh that it bisects."""


@dataclass(eq=False, repr=False, kw_only=True)
class PlanarMesh(SimplexMesh):
    """A triangle mesh. Indices count from 0."""

    triangles: Integers
    """Corners, counter-clockwise."""
    vertex_markers: Integers
    """For each vertex, the marker that the input gave it, or 0."""

    _DIMENSION = 2

    def _cells(self) -> Integers:
        return self.triangles

    def _pack(self) -> dict[str, Any]:
        return super()._pack() | {
            "vertex_markers": pack_integers(self.vertex_markers, "vertex_markers", None, np.int32)
        }

    def write(self, path: FilePath) -> None:
        """Writes .msh, .vtu, .svg, or Triangle's .node, .ele and .edge. The files appear whole or not at all."""
        _native.write_planar_mesh(self._pack(), os.fspath(path))

    def voronoi(self) -> Voronoi:
        """The Voronoi dual of a mesh that was made with `delaunay=True`."""
        dual = _native.voronoi(self._pack())
        edges, dual_edges = (unpack_integers(dual[key], 2) for key in ("edges", "dual_edges"))
        return Voronoi(
            unpack_points(dual["vertices"], 2), dual["cells"], unpack_integers(dual["sites"]), edges, dual_edges
        )


def triangulate(
    vertices: ArrayLike | FilePath | None = None,
    segments: ArrayLike | None = None,
    *,
    holes: ArrayLike | None = None,
    regions: Iterable[tuple[ArrayLike, str | int]] | None = None,
    polygons: Iterable[tuple[str | int, Iterable[ArrayLike]]] | None = None,
    vertex_markers: ArrayLike | None = None,
    segment_markers: ArrayLike | None = None,
    ignore_file_areas: bool | None = False,
    **options: Unpack[PlanarOptions],
) -> PlanarMesh:
    """Fills a planar domain with triangles. The mesh has been verified.

    The domain is a path; or (n, 2) `vertices` with (m, 2) `segments`, a point in each of the `holes`, and a point and
    a name for each of the `regions`; or `polygons`, each a name and its rings. Vertices alone give their convex hull.
    The options are those of `tetcham mesh2d`, with underscores.
    """
    source: str | dict[str, Any]
    if isinstance(vertices, str | os.PathLike):
        if any(part is not None for part in (segments, holes, regions, polygons, vertex_markers, segment_markers)):
            raise TypeError("a file holds the whole domain, so nothing can be added to it")
        source = os.fspath(vertices)
    else:
        source = {
            "vertices": pack_points(vertices, "vertices", 2),
            "segments": pack_integers(segments, "segments", 2),
            "holes": pack_points(holes, "holes", 2),
            "vertex_markers": pack_integers(vertex_markers, "vertex_markers", None, np.int32),
            "segment_markers": pack_integers(segment_markers, "segment_markers", None, np.int32),
            "regions": [(numbers([np.asarray(at)], "regions", 2)[0].tolist(), str(name)) for at, name in regions or ()],
            "polygons": [
                (str(name), [numbers(ring, "a ring", 2).tolist() for ring in rings]) for name, rings in polygons or ()
            ],
        }
    arrays = _native.triangulate(source, bool(ignore_file_areas), options)
    return PlanarMesh(
        triangles=unpack_integers(arrays["cells"], 3),
        vertex_markers=unpack_integers(arrays["vertex_markers"], None, np.int32),
        **PlanarMesh._unpack(arrays),
    )
