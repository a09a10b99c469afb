#!/usr/bin/env python3
"""Builds small CAD models with named faces, and writes them as STEP, IGES or BREP. It needs the extra `step`.

cad_models.py plate datasets/plate.step
"""

import argparse
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder
from OCP.BRepTools import BRepTools
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.IGESControl import IGESControl_Writer
from OCP.Interface import Interface_Static
from OCP.Message import Message
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_DocumentTool

Shape: TypeAlias = Any
Point: TypeAlias = tuple[float, float, float]
ORIGIN: Point = (0, 0, 0)


@dataclass
class Part:
    name: str
    shape: Shape
    faces: dict[str, Point] = field(default_factory=dict)
    """Each name goes to the face whose centroid is nearest to the point."""
    places: list[Point] = field(default_factory=lambda: [ORIGIN])
    """There is an instance at each."""


def box(low: Point, high: Point) -> Shape:
    return BRepPrimAPI_MakeBox(gp_Pnt(*low), gp_Pnt(*high)).Shape()


def cylinder(radius: float, height: float, base: Point = ORIGIN, turn: float = math.tau) -> Shape:
    """Along z."""
    return BRepPrimAPI_MakeCylinder(
        gp_Ax2(gp_Pnt(*base), gp_Dir(0, 0, 1), gp_Dir(1, 0, 0)), radius, height, turn
    ).Shape()


def cut(shape: Shape, tool: Shape) -> Shape:
    return BRepAlgoAPI_Cut(shape, tool).Shape()


def faces_of(shape: Shape) -> Iterator[Shape]:
    explorer = TopExp_Explorer(shape, TopAbs_FACE)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def plate() -> list[Part]:
    """400 by 100 by 2, with a hole of diameter 20 in the middle."""
    shape = cut(box((-200, -50, 0), (200, 50, 2)), cylinder(10, 2))
    return [Part("plate", shape, {"fixed": (-200, 0, 1), "pulled": (200, 0, 1), "hole": (0, 0, 1)})]


def pipe() -> list[Part]:
    """A quarter of a ring with the radii 50 and 100, and the height 20."""
    shape = cut(cylinder(100, 20, turn=math.pi / 2), cylinder(50, 20))
    faces: dict[str, Point] = {"bore": (32, 32, 10), "cut_x": (0, 75, 10), "cut_y": (75, 0, 10), "base": (50, 50, 0)}
    return [Part("pipe", shape, faces)]


def joint() -> list[Part]:
    """A block with two bores, and a pin in each that stands out by 10."""
    block = cut(cut(box(ORIGIN, (60, 30, 10)), cylinder(5, 10, (15, 15, 0))), cylinder(5, 10, (45, 15, 0)))
    pin = Part("pin", cylinder(5, 20), {"head": (0, 0, 20), "shank": (0, 0, 10)}, [(15, 15, 0), (45, 15, 0)])
    return [Part("block", block, {"seat": (15, 15, 5)}), pin]


MODELS: dict[str, Callable[[], list[Part]]] = {"plate": plate, "pipe": pipe, "joint": joint}


def write(parts: list[Part], path: Path, unit: str = "MM") -> None:
    """The parts are in millimetres, and a STEP or IGES file is in `unit`. Only STEP gets their names."""
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    document = TDocStd_Document(TCollection_ExtendedString("XCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 1e-3)
    tree = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    assembly = named(tree.NewShape(), path.stem)
    for part in parts:
        product = named(tree.AddShape(part.shape, False), part.name)
        for name, point in part.faces.items():
            named(tree.AddSubShape(product, nearest_face(part.shape, point)), name)
        for place in part.places:
            motion = gp_Trsf()
            motion.SetTranslation(gp_Vec(*place))
            tree.AddComponent(assembly, product, TopLoc_Location(motion))
    tree.UpdateAssemblies()

    if path.suffix == ".brep":
        is_written = BRepTools.Write_s(tree.GetShape_s(assembly), str(path))
    elif path.suffix in (".iges", ".igs"):
        # As most programs do, it writes loose faces.
        iges = IGESControl_Writer(unit, 0)
        is_written = iges.AddShape(tree.GetShape_s(assembly)) and iges.Write(str(path))
    else:
        step = STEPCAFControl_Writer()
        Interface_Static.SetIVal_s("write.stepcaf.subshapes.name", 1)
        Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)
        Interface_Static.SetCVal_s("write.step.unit", unit)
        is_written = step.Perform(document, str(path))
    if not is_written:
        raise OSError(f"cannot write {path}")


def named(label: TDF_Label, name: str) -> TDF_Label:
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(name, True))
    return label


def nearest_face(shape: Shape, point: Point) -> Shape:
    def distance(face: Shape) -> float:
        properties = GProp_GProps()
        BRepGProp.SurfaceProperties_s(face, properties)
        return math.dist(properties.CentreOfMass().Coord(), point)

    return min(faces_of(shape), key=distance)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("model", choices=MODELS)
    parser.add_argument("file", type=Path)
    arguments = parser.parse_args()
    write(MODELS[arguments.model](), arguments.file)
