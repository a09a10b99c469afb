"""Reads a file as bodies in millimetres, whole or not at all."""

from collections.abc import Iterator
from typing import Any

from OCP.BRep import BRep_Builder
from OCP.BRepTools import BRepTools
from OCP.collections import Sequence_TDF_Label
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESCAFControl import IGESCAFControl_Reader
from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shape
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from .model import BadFileError, Body, Names, counted
from .tree import bodies_of_part, bodies_under

METRES_IN_A_MILLIMETRE = 1e-3
# The kernel reads on after these, and may then lack a whole part. Most of its other complaints are about annotations.
DAMAGE = ("Incorrect syntax", "Unresolved Reference")


def read(path: str, file_format: str, warnings: list[str]) -> list[Body]:
    if file_format == "brep":
        shape = TopoDS_Shape()
        if not BRepTools.Read_s(shape, path, BRep_Builder()) or shape.IsNull():
            raise BadFileError("it is damaged or cut short: OpenCASCADE cannot read it as BREP")
        return list(bodies_of_part(shape, "", Names()))

    document = TDocStd_Document(TCollection_ExtendedString("XCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, METRES_IN_A_MILLIMETRE)
    for session in (read_step if file_format == "step" else read_iges)(path, document):
        if damage := [text for text in failures(session.ModelCheckList()) if any(sign in text for sign in DAMAGE)]:
            raise BadFileError(f"it is damaged: {damage[0]}")
        process = session.TransferReader().TransientProcess()
        if process is not None and (lost := list(failures(process.CheckList(True)))):
            warnings.append(f"parts may be missing, since OpenCASCADE had {counted(len(lost), 'failure')}: {lost[0]}")
    roots = Sequence_TDF_Label()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    return [body for root in roots for body in bodies_under(root, TopLoc_Location(), "")]


def read_step(path: str, document: TDocStd_Document) -> list[Any]:
    """Returns the kernel's record of each file. An assembly may have its parts in files beside it."""
    reader = STEPCAFControl_Reader()
    Interface_Static.SetIVal_s("read.stepcaf.subshapes.name", 1)
    for mode in ("Color", "GDT", "Layer", "Mat", "Props", "SHUO", "View"):
        getattr(reader, f"Set{mode}Mode")(False)
    if reader.ReadFile(path) != IFSelect_RetDone:
        raise BadFileError("it is damaged or cut short: OpenCASCADE cannot read it as STEP")
    reader.Transfer(document)
    sessions = [reader.ChangeReader().WS()]
    for file in reader.ExternFiles():
        if file.GetLoadStatus() != IFSelect_RetDone:
            raise BadFileError(f"it has a part in {file.GetName().ToCString()!r}, which cannot be read")
        sessions.append(file.GetWS())
    return sessions


def read_iges(path: str, document: TDocStd_Document) -> list[Any]:
    reader = IGESCAFControl_Reader()
    if reader.ReadFile(path) != IFSelect_RetDone:
        raise BadFileError("it is damaged or cut short: OpenCASCADE cannot read it as IGES")
    reader.Transfer(document)
    return [reader.WS()]


def failures(checks: Any) -> Iterator[str]:  # noqa: ANN401
    checks.Start()
    while checks.More():
        check = checks.Value()
        yield from (check.CFail(number).strip() for number in range(1, check.NbFails() + 1))
        checks.Next()
