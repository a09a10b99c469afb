"""A tetrahedral mesher for real-world surface models that keeps the boundary exact, and its 2D counterpart."""

from ._embedding import Embedding
from ._errors import Error, InputError, InternalError, LimitError, MeshWarning, OutputError, UsageError
from ._native import __version__
from ._planar import PlanarMesh, Voronoi, triangulate
from ._remesh import read_mesh, remesh
from ._solid import Mesh, Surface, read, tetrahedralize

__all__ = [
    "Embedding",
    "Error",
    "InputError",
    "InternalError",
    "LimitError",
    "Mesh",
    "MeshWarning",
    "OutputError",
    "PlanarMesh",
    "Surface",
    "UsageError",
    "Voronoi",
    "__version__",
    "read",
    "read_mesh",
    "remesh",
    "tetrahedralize",
    "triangulate",
]
