//! Self-contained pages, which need no network.
//!
//! A page is fixed HTML, CSS and scripts from this folder, and one block of JSON. All that comes from the user is in
//! that block, and the scripts show it only as text, so no name in a model can run as code.
//!
//! | Script | Its job |
//! |---|---|
//! | `charts.js` | Tables and plots, for both pages |
//! | `batch.js`, `model.js` | The page about a batch, and the page about one mesh |
//! | `faces.js`, `viewer.js` | Which faces of the mesh a cut lays bare, and drawing them |

mod scene;

use serde_json::{Value, json};
use std::io::{self, Write};
use tetcham::{Mesh, Report, Result};

fn write_page(out: &mut dyn Write, body: &str, data: &Value, scripts: &[&str]) -> io::Result<()> {
    // Without `<` no text can end the block or open a comment in it.
    let data = data.to_string().replace('<', "\\u003c");
    writeln!(out, "{}<style>\n{}</style>\n{body}", include_str!("head.html"), include_str!("style.css"))?;
    writeln!(out, r#"<script id="data" type="application/json">{data}</script>"#)?;
    writeln!(out, "<script>\n\"use strict\";\n{}{}</script>", include_str!("charts.js"), scripts.concat())
}

/// Writes the page about a batch, with the `notes` at its top.
pub fn write_batch(out: &mut dyn Write, columns: &[String], rows: &[&[Value]], notes: &[String]) -> io::Result<()> {
    let rows: Vec<Vec<Value>> = rows.iter().map(|row| row.iter().map(to_six_digits).collect()).collect();
    let data = json!({ "columns": columns, "rows": rows, "notes": notes });
    write_page(out, include_str!("batch.html"), &data, &[include_str!("batch.js")])
}

/// Six digits are plenty to look at, and halve the page. Counts stay whole.
fn to_six_digits(cell: &Value) -> Value {
    match cell.as_f64() {
        Some(number) if cell.is_f64() => json!(format!("{number:.5e}").parse().unwrap_or(number)),
        _ => cell.clone(),
    }
}

/// The page about one mesh, ready to be written.
pub struct ModelPage(Value);

impl ModelPage {
    pub fn new(title: &str, mesh: &Mesh, report: &Report) -> Result<Self> {
        let worst = &report.quality.worst;
        let causes: Vec<_> = worst.iter().map(|element| element.cause.map(|cause| cause.to_string())).collect();
        let worst: Vec<_> = worst.iter().map(|element| element.tetrahedron).collect();
        let scene = scene::pack(mesh, &worst)?;
        Ok(Self(json!({ "title": title, "report": report, "causes": causes, "scene": scene })))
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let scripts = [include_str!("faces.js"), include_str!("viewer.js"), include_str!("model.js")];
        write_page(out, include_str!("model.html"), &self.0, &scripts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_data_comes_back_from_its_block_whatever_the_names_are() {
        let name = "</script><!--";
        let row = [json!(name), json!(1_234_567), json!(1.234_567_89), Value::Null];
        let mut page = Vec::new();
        write_batch(&mut page, &[], &[&row], &[]).unwrap();

        let page = String::from_utf8(page).unwrap();
        let (_, rest) = page.split_once(r#"type="application/json">"#).unwrap();
        let (block, _) = rest.split_once('<').unwrap();
        let data: Value = serde_json::from_str(block).unwrap();
        assert_eq!(data["rows"], json!([[name, 1_234_567, 1.234_57, null]]));
    }
}
