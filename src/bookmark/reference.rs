//! Makes `docs/reference.md` from the parameters' declarations, and checks that it is up to date.

use super::write::whole;
use crate::param::{self, Colour, Param, Slot, Spec, join};
use crate::scene::Scene;

const INTRODUCTION: &str = "# Bookmark reference

Every field of a [bookmark](bookmarks.md), with its default and its limits. A field whose default is
`None` is off until it is given. `formula.Julia.c` is written `formula: Julia(c: ...)` in a file and
`formula.c` for `--set`.

This page is made from the code: `UPDATE_DOCS=1 cargo test reference` rewrites it.
";

struct Row {
    path: String,
    default: String,
    limits: String,
    help: String,
}

fn describe(rows: &mut Vec<Row>, path: &str, help: &str, spec: Spec, value: &mut dyn Param) {
    let text = whole(value).split_whitespace().collect::<Vec<_>>().join(" ");
    let (default, limits) = match value.slot() {
        Slot::Record(_) => (String::new(), String::new()),
        Slot::Choice(choice) => (choice.name().to_owned(), String::new()),
        Slot::Optional(optional) => {
            let default = if optional.get().is_some() { "()" } else { "None" };
            optional.switch(true);
            let is_number = matches!(optional.get().map(Param::slot), Some(Slot::Real(_) | Slot::Count(_)));
            (default.to_owned(), if is_number { spec.describe() } else { String::new() })
        }
        Slot::List(_) => (text, format!("{} entries", spec.describe())),
        Slot::Colour(_) => (text, Colour::limits(spec).describe()),
        Slot::Flag(_) | Slot::Text(_) | Slot::File(_) => (text, String::new()),
        _ => (text, format!("{} {}", spec.describe(), spec.unit).trim().to_owned()),
    };
    rows.push(Row { path: path.to_owned(), default, limits, help: help.to_owned() });
    match value.slot() {
        Slot::Choice(choice) => {
            for (index, variant) in choice.variants().iter().enumerate() {
                choice.select(index);
                let path = join(path, variant.name);
                match choice.payload() {
                    Some(payload) => describe(rows, &path, variant.help, spec, payload),
                    None => rows.push(Row {
                        path,
                        default: String::new(),
                        limits: String::new(),
                        help: variant.help.to_owned(),
                    }),
                }
            }
        }
        Slot::List(list) => {
            list.set_len(0);
            list.set_len(1);
            for item in list.items() {
                match item.slot() {
                    Slot::Choice(_) => describe(rows, &format!("{path}[]"), "One of these.", Spec::ANY, item),
                    _ => members(rows, &format!("{path}[]"), item),
                }
            }
        }
        _ => members(rows, path, value),
    }
}

fn members(rows: &mut Vec<Row>, path: &str, value: &mut dyn Param) {
    for field in param::fields(value) {
        describe(rows, &join(path, field.name), field.help, field.spec, field.value);
    }
}

fn rows() -> Vec<Row> {
    let mut rows = Vec::new();
    members(&mut rows, "", &mut Scene::default());
    rows
}

/// Every name in the format with its default, and the colours behind each named gradient.
pub(super) fn defaults() -> Vec<String> {
    use crate::param::Choice;
    let gradients = crate::scene::gradient::Gradient::all();
    let stops = gradients
        .iter()
        .map(|gradient| format!("{} {}", gradient.name(), whole(&mut gradient.stops()).replace(['\n', ' '], "")));
    rows().iter().map(|row| format!("{} {}", row.path, row.default).trim().to_owned()).chain(stops).collect()
}

fn page() -> String {
    let (rows, mut page) = (rows(), INTRODUCTION.to_owned());
    let group = |row: &Row| {
        row.path
            .split('.')
            .next()
            .map(str::to_owned)
            .filter(|top| rows.iter().any(|row| row.path.starts_with(&format!("{top}."))))
    };
    let mut groups: Vec<Option<String>> = vec![None];
    groups.extend(rows.iter().map(group).filter(Option::is_some));
    groups.dedup();
    for name in groups {
        page += &format!(
            "\n## {}\n\n| field | default | limits | meaning |\n|---|---|---|---|\n",
            name.as_deref().unwrap_or("Top level")
        );
        for Row { path, default, limits, help } in rows.iter().filter(|row| group(row) == name) {
            let default = if default.is_empty() { String::new() } else { format!("`{default}`") };
            page += &format!("| `{path}` | {default} | {limits} | {} |\n", help.replace('|', "\\|"));
        }
    }
    page
}

#[test]
fn the_reference_page_is_up_to_date() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/reference.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(file, page()).unwrap();
    }
    let written = std::fs::read_to_string(file).unwrap().replace("\r\n", "\n");
    assert!(written == page(), "docs/reference.md is stale: run `UPDATE_DOCS=1 cargo test reference`");
}
