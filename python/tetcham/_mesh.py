"""What meshes of tetrahedra and of triangles have in common."""

from __future__ import annotations

import importlib
import json
import warnings
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ._arrays import Floats, Integers, pack_integers, pack_points, unpack_integers, unpack_points
from ._errors import MeshWarning

# For simplices of 1 to 4 corners.
_MESHIO_TYPES = {1: "vertex", 2: "line", 3: "triangle", 4: "tetra"}
_VTK_TYPES = {3: 5, 4: 10}


@dataclass(eq=False, repr=False, kw_only=True)
class SimplexMesh(ABC):
    vertices: Floats
    """The input's vertices in their order after welding, then the added ones."""
    regions: Integers
    """For each element, an index into `region_names`."""
    boundary: Integers
    """The facets on the boundary, facing outward, on interfaces and on sheets."""
    patches: Integers
    """For each row of `boundary`, an index into `patch_names`."""
    region_names: list[str]
    patch_names: list[str]
    report: dict[str, Any]
    """What the command line's `--report` writes as JSON. In 3D, the slower figures need `stage_statistics=True`."""

    _DIMENSION: ClassVar[int]

    @abstractmethod
    def _cells(self) -> Integers: ...

    def __repr__(self) -> str:
        kind = "tetrahedra" if self._DIMENSION == 3 else "triangles"
        return f"<tetcham.{type(self).__name__}: {len(self.vertices)} vertices, {len(self._cells())} {kind}>"

    def to_meshio(self) -> Any:  # noqa: ANN401
        """A `meshio.Mesh` of the elements, the boundary and any sets, with `region` and `patch` as in a .vtu file."""
        blocks, patches = zip(*self._lower_blocks(), strict=True)
        regions = self._tags("regions", self.regions)
        return _optional("meshio").Mesh(
            self._points_in_space(),
            [(_MESHIO_TYPES[block.shape[1]], block) for block in (self._cells(), *blocks)],
            cell_data={"region": [regions, *map(np.zeros_like, patches)], "patch": [np.zeros_like(regions), *patches]},
        )

    def to_pyvista(self) -> Any:  # noqa: ANN401
        """A `pyvista.UnstructuredGrid` of the elements, with the cell data `region` of a .vtu file."""
        cells = {_VTK_TYPES[self._DIMENSION + 1]: self._cells()}
        grid = _optional("pyvista").UnstructuredGrid(cells, self._points_in_space())
        grid.cell_data["region"] = self._tags("regions", self.regions)
        return grid

    def _lower_blocks(self) -> list[tuple[Integers, Integers]]:
        """For each kind of simplex under the mesh's dimension, the corners and the tag of each."""
        return [(self.boundary, self._tags("patches", self.patches))]

    def _points_in_space(self) -> Floats:
        return np.pad(self.vertices, [(0, 0), (0, 3 - self._DIMENSION)])

    def _tags(self, kind: str, indices: Integers) -> Integers:
        return np.array([group["tag"] for group in self.report["quality"][kind]], np.int64)[indices]

    @classmethod
    def _unpack(cls, arrays: dict[str, Any], *, expects_poor: bool = False) -> dict[str, Any]:
        """The fields of this class. The report's warnings are issued for the caller of the mesher, unless expected."""
        report = json.loads(arrays["report"])
        for message in report["warnings"]:
            if not (expects_poor and message.startswith("poor tetrahedra")):
                warnings.warn(message, MeshWarning, stacklevel=3)
        return {
            "vertices": unpack_points(arrays["vertices"], cls._DIMENSION),
            "boundary": unpack_integers(arrays["boundary"], cls._DIMENSION),
            "report": report,
            **{key: unpack_integers(arrays[key]) for key in ("regions", "patches")},
            **{key: arrays[key] for key in ("region_names", "patch_names")},
        }

    def _pack(self) -> dict[str, Any]:
        return {
            "vertices": pack_points(self.vertices, "vertices", self._DIMENSION),
            "cells": pack_integers(self._cells(), "elements", self._DIMENSION + 1),
            "boundary": pack_integers(self.boundary, "boundary", self._DIMENSION),
            **{key: pack_integers(getattr(self, key), key) for key in ("regions", "patches")},
            **{key: list(getattr(self, key)) for key in ("region_names", "patch_names")},
        }


def _optional(name: str) -> Any:  # noqa: ANN401
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(f"this conversion needs {name}: pip install {name}", name=name) from error
