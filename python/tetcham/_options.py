"""The keyword arguments. They are the command line's options with underscores, and None leaves one at its default."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import FilePath, pack_integers, pack_points
from ._embedding import Embed, split_embed
from ._errors import UsageError

Length: TypeAlias = float | str
"""In model units, or a share of the bounding box's diagonal, such as "2%"."""

Zones: TypeAlias = Iterable[Iterable[Length]]
"""Rows of numbers, each ending in the length that edges there may have."""


class CommonOptions(TypedDict, total=False):
    boundary: Literal["exact", "chamfered"] | None
    min_angle: float | None
    chamfer_radius: Length | None
    min_feature: Length | None
    max_edge: Length | None
    size_box: Zones | None
    size_patch: Mapping[str, Length] | Mapping[int, Length] | None
    gradation: float | None
    no_refine: bool | None
    strict: bool | None
    progress: Callable[[str, int], object] | None


class Options(CommonOptions, total=False):
    tolerance: Length | None
    keep_surface: bool | None
    curved: bool | None
    min_dihedral: float | None
    handover: Length | None
    max_volume: float | None
    max_tets: int | None
    size_sphere: Zones | None
    size_region: Mapping[str, Length] | Mapping[int, Length] | None
    size_field: FilePath | tuple[ArrayLike, ArrayLike, ArrayLike] | None
    size: Callable[[float, float, float], float] | None
    no_improve: bool | None
    feature_angle: float | None
    enclosure: Length | None
    overlap: Literal["smaller", "first", "last", "merge"] | None
    glue: Length | None
    name_by: Literal["content", "file"] | None
    embed: Embed | None
    threads: int | None
    stage_statistics: bool | None


class PlanarOptions(CommonOptions, total=False):
    method: Literal["chew", "ruppert"] | None
    max_area: float | None
    region_area: Mapping[str, float] | Mapping[int, float] | None
    max_triangles: int | None
    size_circle: Zones | None
    size: Callable[[float, float], float] | None
    convex_hull: bool | None
    delaunay: bool | None


def check_order(order: object) -> None:
    if order not in (1, 2):
        raise UsageError(f"order must be 1 or 2, and is {order!r}")


def packed(options: Mapping[str, object]) -> tuple[list[object], dict[str, object]]:
    """What `embed` lists and the other options of the 3D mesher, as the native part takes them."""
    embed, others = split_embed(options)
    field: Any = others.get("size_field")
    match field:
        case None | str() | os.PathLike():
            pass
        case (vertices, tetrahedra, sizes):
            others["size_field"] = {
                "vertices": pack_points(vertices, "the vertices of size_field", 3),
                "tetrahedra": pack_integers(tetrahedra, "the tetrahedra of size_field", 4),
                "sizes": pack_points(np.reshape(sizes, (-1, 1)), "the sizes of size_field", 1),
            }
        case _:
            raise UsageError("size_field: it takes a path, or a tuple of vertices, tetrahedra and sizes")
    return embed, others
