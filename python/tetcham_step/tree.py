"""The bodies of a product tree, each in its place and with its name."""

import re
from collections.abc import Iterator

from OCP.collections import Sequence_TDF_Label
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TopAbs import TopAbs_COMPOUND, TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Iterator
from OCP.XCAFDoc import XCAFDoc_ShapeTool

from .model import Body, Names, Shape, explore

# What exporters and the kernel itself write where the designer gave no name.
NO_NAME = re.compile(r"NONE|(COMP)?SOLID|COMPOUND|SHELL|FACE|ASSEMBLY|=>.*|Open CASCADE .* (translator|processor).*")


def bodies_under(label: TDF_Label, place: TopLoc_Location, outer_name: str) -> Iterator[Body]:
    """A part is named after its product, or else after its instance, or else after what that is in."""
    product = TDF_Label()
    if XCAFDoc_ShapeTool.GetReferredShape_s(label, product):
        place = place.Multiplied(XCAFDoc_ShapeTool.GetLocation_s(label))
        yield from bodies_under(product, place, name_of(label) or outer_name)
        return
    name = name_of(label) or outer_name
    members = Sequence_TDF_Label()
    if XCAFDoc_ShapeTool.GetComponents_s(label, members):
        for member in members:
            yield from bodies_under(member, place, name)
        return
    names = Names()
    XCAFDoc_ShapeTool.GetSubShapes_s(label, members)
    for member in (label, *members):
        shape = XCAFDoc_ShapeTool.GetShape_s(member)
        if not shape.IsNull():
            names.add(shape.Moved(place, False), name_of(member))
    shape = XCAFDoc_ShapeTool.GetShape_s(label)
    if not shape.IsNull():
        yield from bodies_of_part(shape.Moved(place, False), name, names)


def bodies_of_part(shape: Shape, name: str, names: Names) -> Iterator[Body]:
    """The solids, and then the faces that are in none. The solids of a part that has several go by their own names."""
    solids = list(explore(shape, TopAbs_SOLID))
    for solid in solids:
        own = names.of(solid)
        yield Body(own or name if len(solids) > 1 else name or own, names.faces([solid]), solid)
    for group in loose_groups(shape):
        if faces := names.faces(group):
            yield Body(name, faces)


def loose_groups(shape: Shape) -> Iterator[list[Shape]]:
    """The faces and shells of each compound. Sewing them apart keeps apart the bodies that touch."""
    if shape.ShapeType() in (TopAbs_FACE, TopAbs_SHELL):
        yield [shape]
    elif shape.ShapeType() == TopAbs_COMPOUND:
        members, iterator = [], TopoDS_Iterator(shape)
        while iterator.More():
            members.append(iterator.Value())
            iterator.Next()
        yield [member for member in members if member.ShapeType() in (TopAbs_FACE, TopAbs_SHELL)]
        for member in members:
            if member.ShapeType() == TopAbs_COMPOUND:
                yield from loose_groups(member)


def name_of(label: TDF_Label) -> str:
    attribute = TDataStd_Name()
    if not label.IsAttribute(TDataStd_Name.GetID_s()) or not label.FindAttribute(TDataStd_Name.GetID_s(), attribute):
        return ""
    name: str = attribute.Get().ToExtString().strip()
    return "" if NO_NAME.fullmatch(name) else name
