"""Points, lines and sheets that are to be part of a mesh."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from numpy.typing import ArrayLike

from ._arrays import FilePath, pack_integers, pack_points
from ._errors import UsageError


class Embedding:
    """Named arrays for the keyword `embed`. Make one with `points`, `line` or `sheet`."""

    def __init__(self, kind: str, name: str, vertices: ArrayLike, triangles: ArrayLike | None = None) -> None:
        self._arrays: dict[str, str | bytes] = {
            "kind": kind,
            "name": str(name),
            "vertices": pack_points(vertices, f"the points of {name!r}", 3),
            "triangles": pack_integers(triangles, "triangles", 3),
        }

    @classmethod
    def points(cls, name: str, points: ArrayLike) -> Embedding:
        """(n, 3) points, which become vertices."""
        return cls("points", name, points)

    @classmethod
    def line(cls, name: str, points: ArrayLike) -> Embedding:
        """A line that runs straight from each of (n, 3) points to the next, and becomes edges."""
        return cls("line", name, points)

    @classmethod
    def sheet(cls, name: str, vertices: ArrayLike, triangles: ArrayLike) -> Embedding:
        """(m, 3) triangles on (n, 3) vertices, which become a patch."""
        return cls("sheet", name, vertices, triangles)

    def __repr__(self) -> str:
        return f"<tetcham.Embedding: {self._arrays['kind']!s} {self._arrays['name']!r}>"


Embed: TypeAlias = Embedding | FilePath | Iterable[Embedding | FilePath]


def split_embed(options: Mapping[str, object]) -> tuple[list[object], dict[str, object]]:
    """What `embed` lists, as the native part takes it, and the other options."""
    others = dict(options)
    embed = others.pop("embed", None)
    if embed is None:
        return [], others
    entries = embed if isinstance(embed, Iterable) and not isinstance(embed, str | Mapping) else [embed]
    return [_packed(entry) for entry in entries], others


def _packed(entry: object) -> object:
    if isinstance(entry, Embedding):
        return entry._arrays
    if isinstance(entry, str | os.PathLike):
        return os.fspath(entry)
    raise UsageError(f"embed: it takes paths and tetcham.Embedding objects, not {type(entry).__name__}")
