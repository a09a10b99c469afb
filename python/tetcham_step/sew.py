"""Makes solids of the faces that are in none. What stays open is left to the mesher's repair."""

from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.ShapeFix import ShapeFix_Solid
from OCP.TopAbs import TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID
from OCP.TopoDS import TopoDS_Shell, TopoDS_Solid

from .model import Body, Names, Shape, compound, counted, diagonal, explore, free_share

WIDEST_SEAM = 2e-5
"""As a share of the diagonal of what is sewn."""
MOST_FREE_EDGES = 0.4
"""A box without a lid has a third of its edges free. With more than this share, a shell was never meant as a solid."""


def sew(bodies: list[Body], warnings: list[str]) -> list[Body]:
    """The solids in their order, and then what is open."""
    solids: list[Body] = []
    shells: list[Body] = []
    for body in bodies:
        if body.solid is not None:
            solids.append(body)
        else:
            closed, still_open = sew_body(body)
            solids += closed
            shells += still_open
    # IGES has each face as a part of its own.
    if len(shells) > 1:
        closed, shells = sew_body(Body(common_name(shells), [face for shell in shells for face in shell.faces]))
        solids += closed

    if solids and (sheets := [shell for shell in shells if free_share(shell.pieces()) > MOST_FREE_EDGES]):
        warnings.append(f"left out {counted(sum(len(sheet.faces) for sheet in sheets), 'face')} in no solid")
        shells = [shell for shell in shells if not any(shell is sheet for sheet in sheets)]
    if not shells:
        return solids
    rest = Body(common_name(shells), [face for shell in shells for face in shell.faces])
    warnings.append(f"{counted(len(rest.faces), 'face')} could not be sewn into a solid")
    return [*solids, rest]


def sew_body(body: Body) -> tuple[list[Body], list[Body]]:
    """The solids that its faces make, and the open shells."""
    sewing = BRepBuilderAPI_Sewing(WIDEST_SEAM * diagonal(compound(body.pieces())))
    for piece in body.pieces():
        sewing.Add(piece)
    sewing.Perform()
    names = Names()
    for face in body.faces:
        for piece in face.pieces:
            names.add(sewing.Modified(piece), face.name)

    sewn = sewing.SewedShape()
    lone_faces = explore(sewn, TopAbs_FACE, TopAbs_SHELL)
    shells = [*explore(sewn, TopAbs_SHELL), *map(shell_of, lone_faces)]
    closed = [shell for shell in shells if free_share([shell]) == 0]
    still_open = [Body(body.name, names.faces([shell])) for shell in shells if free_share([shell]) > 0]
    return [Body(body.name, names.faces([solid]), solid) for solid in solids_within(closed)], still_open


def shell_of(face: Shape) -> Shape:
    builder, shell = BRep_Builder(), TopoDS_Shell()
    builder.MakeShell(shell)
    builder.Add(shell, face)
    return shell


def solids_within(shells: list[Shape]) -> list[Shape]:
    """The shells are turned to face outward, and one within another becomes its void."""
    if not shells:
        return []
    builder, whole = BRep_Builder(), TopoDS_Solid()
    builder.MakeSolid(whole)
    for shell in shells:
        builder.Add(whole, shell)
    fixer = ShapeFix_Solid(whole)
    fixer.FixShellMode = 0
    fixer.Perform()
    return list(explore(fixer.Shape(), TopAbs_SOLID))


def common_name(bodies: list[Body]) -> str:
    return bodies[0].name if all(body.name == bodies[0].name for body in bodies) else ""
