//! Makes `docs/reference.md` and `docs/library.md` from the declarations, and checks that they are up to date.

use crate::formula::Formula;
use crate::formula::library::{self, Shelf};
use crate::param::{self, Choice, Colour, Param, Slot, Spec, join, whole};
use crate::scene::Scene;

const INTRODUCTION: &str = "# Bookmark reference

Every field of a [bookmark](commands.md#bookmarks), with its default and its limits. A field whose default is
`None` is off until it is given. `formula.Julia.c` is written `formula: Julia(c: ...)` in a file and
`formula.c` for `--set`. A hybrid's step and a combination's part may also be any of the formulas.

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
    let range = format!("{} {}", spec.describe(), spec.unit).trim().to_owned();
    let (default, limits) = match value.slot() {
        Slot::Record(_) => (String::new(), String::new()),
        Slot::Choice(choice) => (choice.name().to_owned(), String::new()),
        Slot::Optional(optional) => {
            let default = if optional.get().is_some() { "()" } else { "None" };
            optional.switch(true);
            let is_number = matches!(optional.get().map(Param::slot), Some(Slot::Real(_) | Slot::Count(_)));
            (default.to_owned(), if is_number { range } else { String::new() })
        }
        Slot::List(_) => (text, format!("{} entries", spec.describe())),
        Slot::Colour(_) => (text, Colour::limits(spec).describe()),
        Slot::Flag(_) | Slot::Text(_) | Slot::File(_) => (text, String::new()),
        _ => (text, range),
    };
    rows.push(Row { path: path.to_owned(), default, limits, help: help.to_owned() });
    match value.slot() {
        Slot::Choice(choice) => {
            for (index, variant) in choice.variants().iter().enumerate() {
                // A step or a part may be a formula, which is described where the formulas are.
                if path.contains("[]")
                    && Formula::default().variants().iter().any(|formula| formula.name == variant.name)
                {
                    continue;
                }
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
        // Every step has the same ones.
        if field.spec.group == "When" {
            let path = format!("formula.Hybrid.steps[].{}", field.name);
            if rows.iter().all(|row| row.path != path) {
                describe(rows, &path, field.help, field.spec, field.value);
            }
            continue;
        }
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
    let gradients = crate::scene::gradient::Gradient::all();
    let stops = gradients
        .iter()
        .map(|gradient| format!("{} {}", gradient.name(), whole(&mut gradient.stops()).replace(['\n', ' '], "")));
    rows().iter().map(|row| format!("{} {}", row.path, row.default).trim().to_owned()).chain(stops).collect()
}

/// Leaves out the rows under a path if an earlier one has the very same.
fn without_repeats(mut rows: Vec<Row>) -> Vec<Row> {
    let (mut firsts, mut place) = (std::collections::HashMap::new(), 0);
    while let Some(Row { path, .. }) = rows.get(place) {
        let under = |row: &Row| Some([row.path.strip_prefix(&format!("{path}."))?, &row.default, &row.help].join("|"));
        let inner: Vec<String> = rows[place + 1..].iter().map_while(under).collect();
        let (count, first) = (inner.len(), firsts.entry(inner).or_insert_with(|| path.clone()).clone());
        if count > 1 && first != *path {
            rows[place].help += &format!(" It has the fields of `{first}`.");
            rows.drain(place + 1..=place + count);
        }
        place += 1;
    }
    rows
}

fn page() -> String {
    let (rows, mut page) = (without_repeats(rows()), INTRODUCTION.to_owned());
    let group = |row: &Row| {
        row.path.split(['.', '[']).next().map(str::to_owned).filter(|top| {
            rows.iter().any(|row| row.path.strip_prefix(top).is_some_and(|rest| rest.starts_with(['.', '['])))
        })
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

/// Every shipped formula with its picture.
fn library_page() -> String {
    let mut page = "# The formula library

Press **B** in the explorer to browse these, or give a name to any command: `tidemarch render mandelbox -o box.png`. Each name links to
the formula's source. The [reference](reference.md#formula) has the parameters, and [Formulas](formulas.md) says how to stack them, combine
them and add one.

This page is made from the formulas' files: `UPDATE_DOCS=1 cargo test reference` rewrites it.

| first view | formula |
|---|---|
"
    .to_owned();
    for entry in library::on(Shelf::Formula) {
        let (name, stem, declared) = (entry.name, entry.stem, &entry.declared);
        let about = format!("{}<br>*{}*", declared.summary, declared.credit).replace('|', "\\|");
        page += &format!(
            "| ![{}](../formulas/thumbnails/{stem}.jpg) | [`{name}`](../formulas/library/{stem}.wgsl)<br>{about} |\n",
            entry.title()
        );
    }
    page
}

#[test]
fn the_reference_pages_are_up_to_date() {
    for (name, page) in [("reference", page()), ("library", library_page())] {
        let file = format!("{}/docs/{name}.md", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&file, &page).unwrap();
        }
        let written = std::fs::read_to_string(file).unwrap().replace("\r\n", "\n");
        assert!(written == page, "docs/{name}.md is stale: run `UPDATE_DOCS=1 cargo test reference`");
    }
}
