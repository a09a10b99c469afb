//! The converter's answer: one JSON object, with lengths in millimetres.
//!
//! ```text
//! {"protocol": 1, "result": "model", "vertices": [[x, y, z], …], "bulges": [[[a, b], [x, y, z]], …], "warnings": […],
//!  "bodies": [{"name": "bolt", "faces": [{"name": "", "triangles": [[a, b, c], …]}, …]}, …]}
//! {"protocol": 1, "result": "error", "message": "…"}
//! {"protocol": 1, "result": "no_kernel"}
//! ```

use crate::api::{Bulge, Error, Label, Result, Surface, composed, make_unique};
use crate::io::shared::read_name;
use serde::Deserialize;

/// The converter and the mesher are installed apart, so they may be of different releases.
const PROTOCOL: u32 = 1;
/// What ends each message about a converter that is missing or does not fit.
pub(super) const INSTALL: &str = "pip install 'tetcham[step]'";

/// A field that the result does not have is empty.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Answer {
    protocol: u32,
    result: String,
    message: String,
    vertices: Vec<[f64; 3]>,
    bodies: Vec<Body>,
    bulges: Vec<([u32; 2], [f64; 3])>,
    warnings: Vec<String>,
}

#[derive(Deserialize)]
struct Body {
    name: String,
    faces: Vec<Face>,
}

#[derive(Deserialize)]
struct Face {
    name: String,
    triangles: Vec<[u32; 3]>,
}

/// A body without a name is called `stem`.
pub(super) fn parse(printed: &[u8], stem: &str) -> Result<Surface> {
    let misfit = || Error::input(format!("tetcham-step is not of this release of tetcham: {INSTALL} --upgrade"));
    let answer: Answer = serde_json::from_slice(printed).map_err(|_| misfit())?;
    let is_vertex = |&end: &u32| (end as usize) < answer.vertices.len();
    match (answer.protocol, answer.result.as_str()) {
        (PROTOCOL, "model") if answer.bulges.iter().all(|(ends, _)| ends.iter().all(is_vertex)) => {
            surface(answer, stem)
        }
        (PROTOCOL, "error") => Err(Error::input(answer.message)),
        (PROTOCOL, "no_kernel") => Err(Error::input(format!("tetcham-step lacks OpenCASCADE: {INSTALL}"))),
        _ => Err(misfit()),
    }
}

/// There is one label for each face, also for one without triangles, so that the others keep their numbers.
fn surface(answer: Answer, stem: &str) -> Result<Surface> {
    let name_of = |body: &Body| if body.name.is_empty() { Ok(composed(stem)) } else { read_name(&body.name) };
    let mut names = answer.bodies.iter().map(name_of).collect::<Result<Vec<_>>>()?;
    make_unique(&mut names);
    let (mut triangles, mut tags, mut labels) = (Vec::new(), Vec::new(), Vec::new());
    for (body, object) in answer.bodies.into_iter().zip(names) {
        for face in body.faces {
            triangles.extend(face.triangles);
            tags.resize(triangles.len(), labels.len() as u32);
            let (object, group) = (object.clone(), read_name(&face.name)?);
            labels.push(Label { object, group, is_patch: true, is_cad_face: true, ..Label::default() });
        }
    }
    let mut surface = Surface::labelled(answer.vertices, triangles, tags, labels)?;
    surface.bulges = answer.bulges.into_iter().map(|(ends, way)| Bulge { ends, way: way.into() }).collect();
    // The short numbers of a design are meant, and no sign of rounding.
    surface.rounding_step = 0.0;
    surface.warnings = answer.warnings;
    Ok(surface)
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    fn parsed(answer: &serde_json::Value) -> Result<Surface> {
        parse(answer.to_string().as_bytes(), "file")
    }

    #[test]
    fn each_solid_gets_a_name_of_its_own_and_each_face_a_label() {
        let body = |name| json!({"name": name, "faces": [{"name": "a", "triangles": [[0, 1, 2]]}, {"name": "", "triangles": []}]});
        let (vertices, bodies) = ([[0, 0, 0], [1, 0, 0], [0, 1, 0]], ["nut", "", "nut"].map(body));
        let surface =
            parsed(&json!({"protocol": 1, "result": "model", "vertices": vertices, "bodies": bodies})).unwrap();
        let objects: Vec<_> = surface.labels.iter().map(|label| label.object.as_str()).collect();
        assert_eq!(objects, ["nut", "nut", "file", "file", "nut_2", "nut_2"]);
        assert_eq!(surface.tags, [0, 2, 4]);
    }

    #[test]
    fn an_answer_that_does_not_fit_says_what_to_install() {
        let stray_bulge = json!({"protocol": 1, "result": "model", "bulges": [[[0, 1], [0, 0, 1]]]});
        let others =
            [json!({"protocol": 2, "result": "model"}), json!({"protocol": 1, "result": "no_kernel"}), json!(7)];
        for answer in others.iter().chain([&stray_bulge]) {
            assert!(parsed(answer).unwrap_err().to_string().contains(INSTALL), "{answer}");
        }
    }
}
