//! 3MF, with a colour for each vertex from the materials extension.
//!
//! The model is streamed into the archive. The crates that write its colours rightly first hold all of its XML in memory,
//! which comes to several times the mesh.

use std::collections::HashMap;
use std::io::{BufWriter, Seek, Write};

use quick_xml::escape::escape;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::mesh::Model;

const XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
const SCHEMAS: &str = "http://schemas.microsoft.com/3dmanufacturing";
const MODEL: &str = "3D/3dmodel.model";
/// With more triangles, the model's text may pass 4 GB. Not every reader knows the archive that that takes.
const MOST_IN_A_PLAIN_ARCHIVE: usize = 25_000_000;

pub(super) fn write(model: &Model, out: impl Write + Seek) -> anyhow::Result<()> {
    let (mut archive, options) = (ZipWriter::new(out), SimpleFileOptions::default().compression_level(Some(2)));
    archive.start_file("[Content_Types].xml", options)?;
    write!(
        archive,
        r#"{XML}<Types xmlns="{PACKAGE}/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>"#
    )?;
    archive.start_file("_rels/.rels", options)?;
    write!(
        archive,
        r#"{XML}<Relationships xmlns="{PACKAGE}/relationships">
<Relationship Id="model" Target="/{MODEL}" Type="{SCHEMAS}/2013/01/3dmodel"/></Relationships>"#
    )?;
    archive.start_file(MODEL, options.large_file(model.mesh.triangles.len() > MOST_IN_A_PLAIN_ARCHIVE))?;
    write_model(model, BufWriter::with_capacity(1 << 16, &mut archive))?;
    Ok(archive.finish().map(drop)?)
}

fn write_model(Model { mesh, colours, name, account, .. }: &Model, mut out: impl Write) -> std::io::Result<()> {
    // XML has no way to write these.
    let name = escape(name.replace(|letter: char| letter.is_control() || "\u{fffe}\u{ffff}".contains(letter), " "));
    let (core, materials) = (format!("{SCHEMAS}/core/2015/02"), format!("{SCHEMAS}/material/2015/02"));
    writeln!(out, r#"{XML}<model unit="millimeter" xmlns="{core}" xmlns:m="{materials}">"#)?;
    if let Some(remark) = &account.remark {
        writeln!(out, r#"<metadata name="Description">{remark}</metadata>"#)?;
    }

    writeln!(out, r#"<resources><m:colorgroup id="1">"#)?;
    let (mut known, mut numbers) = (HashMap::new(), Vec::with_capacity(colours.len()));
    for colour @ [red, green, blue] in colours {
        let next = known.len() as u32;
        let number = *known.entry(colour).or_insert(next);
        if number == next {
            writeln!(out, r##"<m:color color="#{red:02X}{green:02X}{blue:02X}"/>"##)?;
        }
        numbers.push(number);
    }
    writeln!(out, r#"</m:colorgroup><object id="2" type="model" name="{name}" pid="1" pindex="0"><mesh><vertices>"#)?;
    for [x, y, z] in mesh.vertices.iter().map(|at| at.to_array()) {
        writeln!(out, r#"<vertex x="{x}" y="{y}" z="{z}"/>"#)?;
    }
    writeln!(out, "</vertices><triangles>")?;
    for triangle @ [a, b, c] in &mesh.triangles {
        let [p, q, r] = triangle.map(|index| numbers[index as usize]);
        writeln!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}" pid="1" p1="{p}" p2="{q}" p3="{r}"/>"#)?;
    }
    writeln!(out, r#"</triangles></mesh></object></resources><build><item objectid="2"/></build></model>"#)?;
    out.flush()
}
