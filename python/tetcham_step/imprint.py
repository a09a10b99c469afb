"""Cuts the faces of solids where they touch, so that both have the same pieces there, and get the same triangles."""

from OCP.BOPAlgo import BOPAlgo_Builder
from OCP.BOPTools import BOPTools_AlgoTools
from OCP.IntTools import IntTools_Context

from .model import Body, Face, Shape, free_share

MAY_NOT_TOUCH = "check the interfaces, and try --glue if one is missing"


def imprint(bodies: list[Body], warnings: list[str]) -> list[Body]:
    """Each body keeps its faces and its space. Who gets the space where two overlap is for the mesher to say."""
    solids = [body.solid for body in bodies if body.solid is not None]
    if len(solids) < 2:
        return bodies
    builder = BOPAlgo_Builder()
    for solid in solids:
        builder.AddArgument(solid)
    builder.SetNonDestructive(True)
    builder.SetUseOBB(True)
    builder.Perform()
    if builder.HasErrors():
        warnings.append(f"OpenCASCADE could not imprint the solids on each other: {MAY_NOT_TOUCH}")
        return bodies
    context = IntTools_Context()

    def facing_like(whole: Shape, piece: Shape) -> Shape:
        return piece.Reversed() if BOPTools_AlgoTools.IsSplitToReverse_s(piece, whole, context, 0) else piece

    def cut(face: Face) -> Face:
        (whole,) = face.pieces
        return Face(face.name, [facing_like(whole, piece) for piece in builder.Modified(whole)] or [whole])

    def cut_unless_torn(body: Body) -> Body:
        imprinted = Body(body.name, [cut(face) for face in body.faces], body.solid)
        if body.solid is None or free_share(imprinted.pieces()) == 0 or free_share(body.pieces()) > 0:
            return imprinted
        warnings.append(f"OpenCASCADE could not imprint the other solids on {body.name!r}: {MAY_NOT_TOUCH}")
        return body

    return [cut_unless_torn(body) for body in bodies]
