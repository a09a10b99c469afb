"""The keyword arguments. They are the command line's options with underscores, and None leaves one at its default."""

from collections.abc import Callable, Iterable, Mapping
from typing import Literal, TypeAlias, TypedDict

from ._embedding import Embed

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
    curved: bool | None
    min_dihedral: float | None
    handover: Length | None
    max_volume: float | None
    max_tets: int | None
    size_sphere: Zones | None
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
