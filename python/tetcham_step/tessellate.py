"""Triangles on the faces, welded by the kernel's topology, and how far the true surface bulges over each edge.

The bulge of an edge is the way from its middle to the surface. Those of three edges make a triangle a quadratic patch,
which is far nearer to the surface than the flat one. They also say how far off the flat one is.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepTools import BRepTools
from OCP.GeomAbs import GeomAbs_Line, GeomAbs_Plane
from OCP.IMeshTools import IMeshTools_Parameters
from OCP.TopAbs import TopAbs_EDGE, TopAbs_REVERSED
from OCP.TopExp import TopExp
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS

from .curved_face import CurvedFace
from .model import Edge, Floats, Integers, Shape, ShapeMap, compound, explore, ordered, with_area

MOST_TURN = 0.5
"""In radians, along one edge. It keeps small holes round, and every bend within a face under the feature angle."""
OVERSHOOT = 1.25
"""An edge is split if its bulge is this many times the deviation that the kernel aimed at."""


class Tessellation:
    def __init__(self, faces: list[Shape], deviation: float) -> None:
        self.vertices: list[Floats] = []
        self.bulges: dict[Edge, Floats] = {}
        """A straight edge need not be there."""
        self._deviation = deviation
        self._shapes = ShapeMap()
        self._numbers: dict[tuple[int, float], int] = {}
        """The vertex at a parameter of a shape. A vertex of the kernel has the one parameter 0."""
        self._triangles: dict[int, Integers] = {}
        """Of the faces so far, as they are when those are not reversed."""

        whole = compound(faces)
        BRepTools.Clean_s(whole)
        parameters = IMeshTools_Parameters()
        parameters.Deflection = parameters.DeflectionInterior = deviation
        parameters.Angle = parameters.AngleInterior = MOST_TURN
        BRepMesh_IncrementalMesh(whole, parameters)

    def triangles_of(self, face: Shape) -> Integers:
        """Counter-clockwise from outside. There are none if the kernel has failed on the face."""
        number = self._shapes.Add(face)
        if number not in self._triangles:
            self._triangles[number] = self._add_face(TopoDS.Face(face))
        return self._triangles[number][:, ::-1] if face.Orientation() == TopAbs_REVERSED else self._triangles[number]

    def _add_face(self, face: Shape) -> Integers:
        place = TopLoc_Location()
        mesh = BRep_Tool.Triangulation_s(face, place)
        if mesh is None or mesh.NbTriangles() == 0:
            return np.empty((0, 3), np.int64)
        nodes, motion = range(1, mesh.NbNodes() + 1), place.Transformation()
        points = np.array([mesh.Node(node).Transformed(motion).Coord() for node in nodes])
        triangles = np.array([mesh.Triangle(index).Get() for index in range(1, mesh.NbTriangles() + 1)]) - 1

        vertex_of_node: dict[int, int] = {}
        border: set[Edge] = set()
        poles = []
        for edge in map(TopoDS.Edge, explore(face, TopAbs_EDGE)):
            if (polygon := BRep_Tool.PolygonOnTriangulation_s(edge, mesh, place)) is not None:
                chain = [node - 1 for node in map(polygon.Node, range(1, polygon.NbNodes() + 1))]
                vertex_of_node.update(zip(chain, self._add_edge(edge, polygon, points[chain]), strict=True))
                border.update(ordered(a, b) for a, b in pairwise(chain))
                if BRep_Tool.Degenerated_s(edge):
                    poles.append(chain)

        bulges = {}
        # A face that the file gives as triangles has no other surface.
        if BRep_Tool.IsGeometric_s(face) and (surface := BRepAdaptor_Surface(face, False)).GetType() != GeomAbs_Plane:
            curved = CurvedFace(surface, points, np.array([mesh.UVNode(n).Coord() for n in nodes]), triangles, border)
            for pole in poles:
                curved.weld_pole(pole)
            bulges = curved.fit(OVERSHOOT * self._deviation)
            points, triangles = curved.points, curved.triangles
        numbers = [vertex_of_node[n] if n in vertex_of_node else self._add_vertex(p) for n, p in enumerate(points)]
        for (a, b), bulge in bulges.items():
            self.bulges.setdefault(ordered(numbers[a], numbers[b]), bulge)
        return with_area(np.array(numbers)[triangles])

    def _add_vertex(self, point: Floats) -> int:
        self.vertices.append(point)
        return len(self.vertices) - 1

    def _add_edge(self, edge: Shape, polygon: Any, points: Floats) -> list[int]:  # noqa: ANN401
        """The vertices along it. They are the same for every face that has it."""
        is_curve = polygon.HasParameters() and BRep_Tool.IsGeometric_s(edge)
        parameters = [polygon.Parameter(step) if is_curve else step for step in range(1, len(points) + 1)]
        first, last = ((self._shapes.Add(end(edge)), 0.0) for end in (TopExp.FirstVertex_s, TopExp.LastVertex_s))
        own, is_point = self._shapes.Add(edge), BRep_Tool.Degenerated_s(edge)
        keys = [first, *(first if is_point else (own, parameter) for parameter in parameters[1:-1]), last]
        for key, point in zip(keys, points, strict=True):
            if key not in self._numbers:
                self._numbers[key] = self._add_vertex(point)
        chain = [self._numbers[key] for key in keys]
        if is_curve and not is_point and (curve := BRepAdaptor_Curve(edge)).GetType() != GeomAbs_Line:
            for (a, b), span in zip(pairwise(chain), pairwise(parameters), strict=True):
                if ordered(a, b) not in self.bulges:
                    on_curve = np.array(curve.Value(sum(span) / 2).Coord())
                    self.bulges[ordered(a, b)] = way_across(self.vertices[a], self.vertices[b], on_curve)
        return chain


def way_across(start: Floats, end: Floats, point: Floats) -> Floats:
    """From the line through the first two points to the third."""
    way, along = point - start, end - start
    return way - along * float(way @ along / (along @ along)) if along.any() else np.zeros(3)
