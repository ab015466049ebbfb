//! `import`, of one file and of many.

use crate::Desk;

#[test]
fn a_folder_is_imported_past_its_refusals_and_summed_up() {
    let desk = Desk::new();
    std::fs::create_dir_all(desk.path("old/more")).unwrap();
    for (name, keys) in [("a", "formula_1 8;"), ("b", "formula_1 239;"), ("more/a", "clouds_enable true;")] {
        desk.write(&format!("old/{name}.fract"), &format!("[main_parameters]\n{keys}\n"));
    }
    let ran = desk.run("import old old/more/a.fract -o new");
    ran.assert_fails(2, "b.fract:2:1");
    assert!(ran.out.ends_with("Imported 3 of 4: 1 with no notes, 2 with notes, 1 refused.\n"), "{}", ran.out);
    let open = |name: &str| std::fs::read_to_string(desk.path(name)).unwrap();
    assert!(open("new/a.ron").contains("Mandelbox") && open("new/a-2.ron") == open("new/more/a.ron"));
    assert!(desk.succeed("import old/a.fract -o other/").contains("Imported 1 of 1"));
    desk.run("import old -o one.ron").assert_fails(2, "need a folder");
    desk.run("import old/a.fract --tour -o tour.ron").assert_fails(2, "no keyframes");
}
