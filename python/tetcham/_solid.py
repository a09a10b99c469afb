"""Surfaces in, tetrahedra out."""

from __future__ import annotations

import json
import os
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import FilePath, Floats, Integers, numbers, pack_integers, pack_points, unpack_integers, unpack_points
from ._errors import UsageError
from ._mesh import SimplexMesh
from ._options import Length, Options, check_order, packed

if TYPE_CHECKING:
    from typing_extensions import Unpack

_SET_CORNERS = {"line_sets": 2, "point_sets": 1}
_TAGGED = ("patches", "regions", "line_sets", "point_sets")
# The converter that came with this package, whether or not it is on the path.
# Unlike `-m`, this imports nothing from the current folder.
_RUN_CONVERTER = "import sys; sys.path[0] = sys.argv.pop(1); from tetcham_step.__main__ import main; main()"


class Surface:
    """What `read` gives. Unlike its arrays alone, it keeps the names of the file's regions and patches."""

    def __init__(self, native: _native.Surface) -> None:
        arrays = native.arrays()
        self._native = native
        self.vertices = unpack_points(arrays["vertices"], 3)
        self.triangles = unpack_integers(arrays["triangles"], 3)
        # A change to them would not reach the mesher.
        self.vertices.flags.writeable = self.triangles.flags.writeable = False

    def inspect(self, **options: Unpack[Options]) -> dict[str, Any]:
        """What the surface is, what is wrong with it, and what meshing would repair: `tetcham inspect --json`."""
        return dict(json.loads(self._native.inspect(*packed(options))))

    def __repr__(self) -> str:
        return f"<tetcham.Surface: {len(self.vertices)} vertices, {len(self.triangles)} triangles>"


@dataclass(eq=False, repr=False, kw_only=True)
class Mesh(SimplexMesh):
    """A tetrahedral mesh. Indices count from 0."""

    tetrahedra: Integers
    """Corners, ordered so that det(p1 - p0, p2 - p0, p3 - p0) > 0."""
    order: Literal[1, 2] = 1
    """Whether `write` gives tetrahedra 4 or 10 nodes. The arrays always have 4."""
    line_sets: dict[str, Integers] = field(default_factory=dict)
    """By name, the (n, 2) edges that embedded lines have become, in the order and the direction of the lines."""
    point_sets: dict[str, Integers] = field(default_factory=dict)
    """By name, the vertices that embedded points have become, in the order of the points."""
    curved_edges: Integers = field(default_factory=lambda: np.empty((0, 2), np.int64))
    """The (n, 2) ends of the edges whose node is not in their middle, when `write` gives 10 nodes."""
    curved_nodes: Floats = field(default_factory=lambda: np.empty((0, 3)))
    """The (n, 3) positions of those nodes."""
    input_triangles: Integers | None = None
    """For each row of `boundary`, the triangle of the surface that is nearest to it. Only `tetrahedralize` gives it."""
    point_fields: dict[str, Floats] = field(default_factory=dict)
    """By name, (n,) or (n, k) values at the vertices. `remesh` carries them over, and .vtu files hold them."""
    tags: dict[str, list[int]] | None = None
    """The numbers that the "patches", "regions", "line_sets" and "point_sets" had in a file, which `write` keeps."""

    _DIMENSION = 3

    def _cells(self) -> Integers:
        return self.tetrahedra

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The pickles of earlier releases lack these.
        curved = {"curved_edges": np.empty((0, 2), np.int64), "curved_nodes": np.empty((0, 3))}
        vars(self).update({"line_sets": {}, "point_sets": {}, "point_fields": {}} | curved | state)

    def to_meshio(self) -> Any:  # noqa: ANN401
        """A `meshio.Mesh` of the elements, the boundary and any sets, with `region`, `patch` and the point fields."""
        mesh = super().to_meshio()
        mesh.point_data.update(self.point_fields)
        return mesh

    def to_pyvista(self) -> Any:  # noqa: ANN401
        """A `pyvista.UnstructuredGrid` of the tetrahedra with their `region`, and each set as field data."""
        grid = super().to_pyvista()
        grid.point_data.update(self.point_fields)
        for name, members in (self.line_sets | self.point_sets).items():
            grid.field_data[name] = members
        return grid

    def _lower_blocks(self) -> list[tuple[Integers, Integers]]:
        blocks = super()._lower_blocks()
        for kind, corners in _SET_CORNERS.items():
            sets = {name: np.reshape(members, (-1, corners)) for name, members in getattr(self, kind).items()}
            # A set that the caller added has no tag.
            tags = {summary["name"]: summary["tag"] for summary in self.report["quality"].get(kind, [])}
            if sets:
                of_each = np.repeat([tags.get(name, -1) for name in sets], [len(members) for members in sets.values()])
                blocks.append((np.vstack(list(sets.values())), of_each))
        return blocks

    def _pack(self) -> dict[str, Any]:
        if len(self.curved_edges) != len(self.curved_nodes):
            raise UsageError("each row of curved_edges needs one of curved_nodes")
        return super()._pack() | {
            "curved_edges": pack_integers(self.curved_edges, "curved_edges", 2),
            "curved_nodes": pack_points(self.curved_nodes, "curved_nodes", 3),
            "line_sets": {name: pack_integers(edges, name, 2) for name, edges in self.line_sets.items()},
            "point_sets": {name: pack_integers(vertices, name) for name, vertices in self.point_sets.items()},
            "point_fields": {name: self._pack_field(name, values) for name, values in self.point_fields.items()},
            "tags": self.tags and [list(self.tags.get(kind, [])) for kind in _TAGGED],
        }

    def _pack_field(self, name: str, values: Floats) -> bytes:
        shape = np.shape(values)
        if shape[:1] != (len(self.vertices),):
            raise UsageError(f"the point field {name!r} needs one row for each of the {len(self.vertices)} vertices")
        return numbers(values, name, shape[1] if len(shape) > 1 else None).tobytes()

    @classmethod
    def _unpack_own(cls, arrays: dict[str, Any]) -> dict[str, Any]:
        """The fields that a mesh of triangles does not have."""
        count = len(unpack_points(arrays["vertices"], 3))
        fields = {name: np.frombuffer(data).reshape(count, -1) for name, data in arrays["point_fields"].items()}
        return {
            "tetrahedra": unpack_integers(arrays["cells"], 4),
            "line_sets": {name: unpack_integers(edges, 2) for name, edges in arrays["line_sets"].items()},
            "point_sets": {name: unpack_integers(members) for name, members in arrays["point_sets"].items()},
            "curved_edges": unpack_integers(arrays["curved_edges"], 2),
            "curved_nodes": unpack_points(arrays["curved_nodes"], 3),
            "point_fields": {name: rows[:, 0] if rows.shape[1] == 1 else rows for name, rows in fields.items()},
            "tags": arrays["tags"] and dict(zip(_TAGGED, arrays["tags"], strict=True)),
        }

    def write(self, path: FilePath, *, msh_version: Literal["2.2", "4.1"] = "2.2") -> None:
        """Writes the mesh in the format that the extension names. The file appears whole or not at all."""
        _native.write_mesh(self._pack(), os.fspath(path), self.order == 2, str(msh_version))


def read(path: FilePath, *more: FilePath, tolerance: Length | None = None) -> Surface:
    """Reads a surface in any format that the command line takes. Several files make one surface with a region each.

    For a CAD file, give the `tolerance` that it will be meshed with, if that is under the default of 0.1%.
    """
    return Surface(_read([path, *more], tolerance, None))


def _read(paths: list[FilePath], tolerance: Length | None, scale: float | None) -> _native.Surface:
    first, *others = (os.fspath(path) for path in paths)
    converter = [sys.executable, "-c", _RUN_CONVERTER, str(Path(__file__).parent.parent)] if sys.executable else []
    return _native.Surface.read(first, others, converter, scale, {"tolerance": tolerance})


def tetrahedralize(
    vertices: ArrayLike | Surface | FilePath,
    triangles: ArrayLike | None = None,
    *,
    order: Literal[1, 2] = 1,
    scale: float | None = None,
    **options: Unpack[Options],
) -> Mesh:
    """Fills a surface with tetrahedra. The mesh has been verified.

    The surface is (n, 3) `vertices` and (m, 3) `triangles`, counter-clockwise from outside; or a `Surface`; or a path.
    The options are those of `tetcham mesh`, with underscores.
    """
    check_order(order)
    if options.get("curved") and order != 2:
        raise UsageError("curved needs order=2")
    if isinstance(vertices, Surface | str | os.PathLike):
        if triangles is not None:
            raise TypeError("triangles go with an array of vertices, not with a surface or a path")
        tolerance = options.get("tolerance")
        surface = vertices._native if isinstance(vertices, Surface) else _read([vertices], tolerance, scale)
    elif triangles is None:
        raise TypeError("an array of vertices needs triangles")
    else:
        surface = _native.Surface(
            {"vertices": pack_points(vertices, "vertices", 3), "triangles": pack_integers(triangles, "triangles", 3)}
        )
    arrays = surface.tetrahedralize(scale, *packed(options))
    # A caller who turns improvement off has asked for the poor elements that it would remove.
    is_unimproved = options.get("no_improve") or options.get("no_refine") or options.get("boundary") == "chamfered"
    fields = Mesh._unpack(arrays, expects_poor=bool(is_unimproved))
    return Mesh(
        order=order, input_triangles=unpack_integers(arrays["input_triangles"]), **Mesh._unpack_own(arrays), **fields
    )
