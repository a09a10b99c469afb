"""What the steps hand on, and walks over the kernel's shapes."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepBndLib import BRepBndLib
from OCP.collections import IndexedMap_TopoDS_Shape_TopTools_ShapeMapHasher
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_SHAPE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Compound

Shape: TypeAlias = Any
"""A `TopoDS_Shape`. The kernel's bindings have no types."""
ShapeMap = IndexedMap_TopoDS_Shape_TopTools_ShapeMapHasher
"""Numbers shapes from 1, whichever way they face."""
Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Edge: TypeAlias = tuple[int, int]
"""Its two ends, the lesser first."""


class BadFileError(Exception):
    """The file cannot be converted. The message is for the user."""


@dataclass
class Face:
    """One face of the file, in its place."""

    name: str
    pieces: list[Shape]
    """It starts as one, and imprinting cuts it. Each looks out of the body."""


@dataclass
class Body:
    """A solid, or faces that are none yet."""

    name: str
    faces: list[Face]
    solid: Shape | None = None

    def pieces(self) -> list[Shape]:
        return [piece for face in self.faces for piece in face.pieces]

    @cached_property
    def has_face_names(self) -> bool:
        """Some exporters put the body's name on all its faces."""
        return len(self.faces) == 1 or len({face.name for face in self.faces}) > 1


class Names:
    """The names of shapes, whichever way those face."""

    def __init__(self) -> None:
        self._shapes = ShapeMap()
        self._names: dict[int, str] = {}

    def add(self, shape: Shape, name: str) -> None:
        if name:
            self._names.setdefault(self._shapes.Add(shape), name)

    def of(self, shape: Shape) -> str:
        return self._names.get(self._shapes.FindIndex(shape), "")

    def faces(self, shapes: Iterable[Shape]) -> list[Face]:
        return [Face(self.of(face), [face]) for shape in shapes for face in explore(shape, TopAbs_FACE)]


def explore(shape: Shape, kind: object, outside: object = TopAbs_SHAPE) -> Iterator[Shape]:
    """Each use of a shape of that kind, with its place and orientation, but for those within one of `outside`."""
    explorer = TopExp_Explorer(shape, kind, outside)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def compound(shapes: Iterable[Shape]) -> Shape:
    builder, whole = BRep_Builder(), TopoDS_Compound()
    builder.MakeCompound(whole)
    for shape in shapes:
        builder.Add(whole, shape)
    return whole


def diagonal(shape: Shape) -> float:
    """Of a box around the shape, which is somewhat too large where that is curved."""
    box = Bnd_Box()
    BRepBndLib.Add_s(shape, box, False)
    if box.IsVoid() or box.IsOpen():
        raise BadFileError("it has a face without bounds")
    return float(box.SquareExtent() ** 0.5)


def ordered(a: int, b: int) -> Edge:
    return (a, b) if a < b else (b, a)


def with_area(triangles: Integers) -> Integers:
    """Those that have three different corners."""
    kept: Integers = triangles[np.all(triangles != np.roll(triangles, 1, axis=1), axis=1)]
    return kept


def free_share(shapes: list[Shape]) -> float:
    """The share of their edges that only one face has."""
    numbers = ShapeMap()
    edges = (TopoDS.Edge(edge) for shape in shapes for edge in explore(shape, TopAbs_EDGE))
    uses = Counter(numbers.Add(edge) for edge in edges if not BRep_Tool.Degenerated_s(edge))
    return sum(count == 1 for count in uses.values()) / max(len(uses), 1)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
