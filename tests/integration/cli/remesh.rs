//! `tetcham remesh`.

use crate::common::place::Place;
use tetcham::Mesh;

/// Two regions. A patch has the tag of one, and a name with a space. The last element is in no group.
const GMSH: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n\
    $PhysicalNames\n2\n2 7 \"left wall\"\n3 7 \"steel\"\n$EndPhysicalNames\n\
    $Nodes\n5\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 1 1 1\n$EndNodes\n\
    $Elements\n3\n1 2 2 7 1 1 3 4\n2 4 2 7 1 1 2 3 4\n3 4 2 0 2 2 3 4 5\n$EndElements\n\
    $ElementData\n$EndElementData\n";

const VTU: &str = r#"<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece>
    <Points><DataArray type="Float64" NumberOfComponents="3" format="ascii">0 0 0 1 0 0 0 1 0 0 0 1</DataArray></Points>
    <Cells><DataArray type="Int32" Name="connectivity" format="ascii">0 1 2 3</DataArray>
    <DataArray type="Int32" Name="offsets" format="ascii">4</DataArray>
    <DataArray type="UInt8" Name="types" format="ascii">10</DataArray></Cells>
    <PointData><DataArray type="Float32" Name="x &lt;&quot;y" NumberOfComponents="2" format="ascii">0 0 1 0 0 1 0 0</DataArray>
    <DataArray type="Float32" Name="short" format="ascii">1 2</DataArray></PointData>
    <CellData><DataArray type="Float32" Name="stress" format="ascii">1</DataArray></CellData>
    </Piece></UnstructuredGrid></VTKFile>"#;

#[test]
fn groups_keep_their_names_and_tags_in_each_format_that_has_them() {
    let place = Place::with(&[]);
    place.write("in.msh", GMSH);
    let printed = place.run("remesh in.msh --max-edge 0.5 -o a.msh -o a.vtu -o a.mesh --report r.json", 0);
    assert!(printed.out.starts_with("given           2 tetrahedra") && printed.err.contains("$ElementData"));
    assert_eq!(place.json("r.json")["changes"]["given_tetrahedra"], 2);
    // To Gmsh, 0 means no group.
    for (name, unnamed) in [("a.vtu", 0), ("a.mesh", 0), ("a.msh", 3)] {
        let (mesh, warnings) = Mesh::read_whole(place.path(name)).unwrap();
        let tags = mesh.tags.as_ref().unwrap();
        assert_eq!((&tags.patches[..], &tags.regions[..], warnings), (&[1, 2, 7][..], &[unnamed, 7][..], vec![]));
        assert!(name == "a.mesh" || mesh.patch_names == ["boundary", "interface", "left wall"]);
        assert!(mesh.faults().unwrap().is_empty() && mesh.quality().unwrap().max_edge <= 0.5);
    }
}

#[test]
fn point_fields_reach_every_node_and_what_is_lost_is_named() {
    let place = Place::with(&[]);
    place.write("in.vtu", VTU);
    let said = place.run("remesh in.vtu --max-edge 0.4 --order 2 -o a.vtu", 0).err;
    assert!(said.contains("the cell field \"stress\"") && said.contains("the point field \"short\""), "{said}");
    let (mesh, warnings) = Mesh::read_whole(place.path("a.vtu")).unwrap();
    let [field] = &mesh.point_fields[..] else { panic!("not one field") };
    assert_eq!((field.name.as_str(), field.values.len(), warnings.len()), ("x <\"y", 2 * mesh.vertices.len(), 1));
    let places = mesh.vertices.iter().flat_map(|vertex| &vertex[..2]);
    assert!(places.zip(&field.values).all(|(place, value)| (place - value).abs() < 1e-12));
    assert!(place.run("remesh in.vtu -o a.msh", 0).err.contains("only a .vtu file holds them"));
}

#[test]
fn no_input_is_overwritten_and_an_invalid_one_gives_no_file() {
    let place = Place::with(&[("a.stl", "schoenhardt.stl")]);
    place.run("mesh a.stl -o a.node", 0);
    place.write("bad.msh", GMSH.replace("2 3 4 5", "3 2 4 5"));
    let before = place.files("");
    place.run("remesh a.ele -o a.node", 2);
    place.run("remesh a.node", 2);
    let refusal = place.run("remesh a.node -o b.msh --keep-surface --tolerance 1%", 2).err;
    assert!(refusal.contains("--keep-surface cannot go with --tolerance"), "{refusal}");
    assert!(place.run("remesh bad.msh -o b.msh", 3).err.contains("1 inverted tetrahedron at (0.5, 0.5, 0.5)"));
    assert_eq!(place.files(""), before);
}
