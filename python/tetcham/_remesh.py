"""Meshes in, better or resized ones out."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import FilePath, numbers, pack_integers, unpack_integers
from ._errors import UsageError
from ._options import Options, check_order, packed
from ._solid import Mesh

if TYPE_CHECKING:
    from typing_extensions import Unpack


def read_mesh(path: FilePath) -> Mesh:
    """Reads a tetrahedral mesh of any program, valid or not, with its tags and the point fields of a .vtu file."""
    arrays = _native.read_mesh(os.fspath(path))
    return Mesh(**Mesh._unpack_own(arrays), **Mesh._unpack(arrays))


def remesh(
    vertices: ArrayLike | Mesh | FilePath,
    tetrahedra: ArrayLike | None = None,
    *,
    order: Literal[1, 2] = 1,
    **options: Unpack[Options],
) -> Mesh:
    """Improves a mesh, and refines or coarsens it to the sizes of the options. The result has been verified.

    The mesh is (n, 3) `vertices` and (m, 4) `tetrahedra`; or a `Mesh`, which stays as it is; or a path.
    The options are those of `tetcham remesh`, with underscores.
    """
    check_order(order)
    if isinstance(vertices, Mesh | str | os.PathLike):
        if tetrahedra is not None:
            raise TypeError("tetrahedra go with an array of vertices, not with a mesh or a path")
        given = vertices if isinstance(vertices, Mesh) else read_mesh(vertices)
    elif tetrahedra is None:
        raise TypeError("an array of vertices needs tetrahedra")
    else:
        given = _of_one_region(vertices, tetrahedra)
    embed, keywords = packed(options)
    if embed:
        raise UsageError("remesh cannot go with embed")
    arrays = _native.remesh(given._pack(), keywords)
    fields = Mesh._unpack(arrays, expects_poor=bool(options.get("no_improve")))
    return Mesh(order=order, **Mesh._unpack_own(arrays), **fields)


def _of_one_region(vertices: ArrayLike, tetrahedra: ArrayLike) -> Mesh:
    corners = unpack_integers(bytearray(pack_integers(tetrahedra, "tetrahedra", 4)), 4)
    return Mesh(
        vertices=numbers(vertices, "vertices", 3),
        tetrahedra=corners,
        regions=np.zeros(len(corners), np.int64),
        region_names=["solid"],
        boundary=np.empty((0, 3), np.int64),
        patches=np.empty(0, np.int64),
        patch_names=[],
        report={},
    )
