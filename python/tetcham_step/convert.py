"""The steps in order, and the answer that the mesher reads."""

from typing import Any

import numpy as np

from .imprint import imprint
from .model import BadFileError, Body, Face, compound, counted, diagonal
from .read import read
from .sew import sew
from .tessellate import Tessellation

FINEST = 1e-6
"""As a share of the diagonal. A lesser deviation takes millions of triangles."""


def convert(path: str, file_format: str, deviation: str) -> dict[str, Any]:
    warnings: list[str] = []
    bodies = sew(read(path, file_format, warnings), warnings)
    if not bodies:
        raise BadFileError("it has no solid and no face")
    bodies = imprint(bodies, warnings)
    pieces = [piece for body in bodies for piece in body.pieces()]
    size = diagonal(compound(pieces))
    wanted = float(deviation[:-1]) / 100 * size if deviation.endswith("%") else float(deviation)
    tessellation = Tessellation(pieces, max(wanted, FINEST * size))

    def describe(body: Body, face: Face) -> dict[str, Any]:
        triangles = np.vstack([tessellation.triangles_of(piece) for piece in face.pieces])
        return {"name": face.name if body.has_face_names else "", "triangles": triangles.tolist()}

    described = [{"name": body.name, "faces": [describe(body, face) for face in body.faces]} for body in bodies]
    if failed := sum(len(tessellation.triangles_of(piece)) == 0 for piece in pieces):
        warnings.append(f"OpenCASCADE could not triangulate {counted(failed, 'face')}")
    return {
        "vertices": np.array(tessellation.vertices).tolist(),
        "bodies": described,
        "bulges": list(zip(tessellation.bulges, np.array(list(tessellation.bulges.values())).tolist(), strict=True)),
        "warnings": warnings,
    }
