//! What must survive other windows, failed writes and crashes.

use std::io::Write;

use super::library::{Library, keep_last_tour, last_tour};
use super::recovery::Recovery;
use super::tests::scene;
use super::{Contents, to_text};
use crate::files;
use crate::scene::Scene;
use crate::scene::comparison::Comparison;
use crate::scene::images::Images;
use crate::scene::tour::{Stop, Tour};

#[test]
fn two_windows_that_save_one_name_at_once_keep_every_bookmark() {
    let data = tempfile::tempdir().unwrap();
    let library = Library::in_data_folder(data.path());
    std::thread::scope(|threads| {
        for window in 0..4 {
            let library = &library;
            threads.spawn(move || {
                (0..25).for_each(|save| {
                    drop(library.add(&mut scene(&format!("name: \"A\", time: {}", 25 * window + save)).into()).unwrap())
                })
            });
        }
    });
    let mut times: Vec<u32> =
        library.entries().into_iter().map(|entry| entry.contents.unwrap().cover().time as u32).collect();
    times.sort_unstable();
    assert_eq!(times, (0..100).collect::<Vec<_>>());
}

#[test]
fn a_large_gallery_reads_no_image_and_a_corrupt_file_hides_no_other() {
    let data = tempfile::tempdir().unwrap();
    let library = Library::in_data_folder(data.path());
    files::make_folder(&library.folder).unwrap();
    let text = to_text(&scene("water: ()"), None).replacen("(", "(sky: Equirect(file: \"unread.hdr\"),", 1);
    (0..2000).for_each(|index| std::fs::write(library.folder.join(format!("{index}.RON")), &text).unwrap());
    std::fs::write(library.folder.join("1000.RON"), [0xff, 0, 0, 7]).unwrap();
    std::fs::write(library.folder.join("._7.RON"), [0, 5, 22, 7]).unwrap();
    let entries = library.entries();
    assert_eq!((entries.len(), entries.iter().filter(|entry| entry.contents.is_ok()).count()), (2000, 1999));
}

#[test]
fn a_write_that_fails_halfway_leaves_the_old_file_and_no_litter() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("view.ron");
    std::fs::write(&file, "old").unwrap();
    let full = std::io::Error::from(std::io::ErrorKind::StorageFull);
    let error = files::write_through(&file, |scratch| Ok(scratch.write_all(b"ne").and(Err(full))?)).unwrap_err();
    assert!(error.to_string().contains("view.ron"));
    assert_eq!(
        (std::fs::read_to_string(&file).unwrap().as_str(), folder.path().read_dir().unwrap().count()),
        ("old", 1)
    );

    let kept = Library::in_data_folder(folder.path()).write_over(&file, b"new").unwrap().unwrap();
    assert_eq!([file, kept].map(|file| std::fs::read_to_string(file).unwrap()), ["new", "old"]);
}

#[cfg(unix)]
#[test]
fn a_save_keeps_permissions_and_refuses_what_it_must_not_replace() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("view.ron");
    let save_with = |mode| {
        std::fs::set_permissions(&file, PermissionsExt::from_mode(mode)).unwrap();
        files::write_atomically(&file, b"new").map(|()| file.metadata().unwrap().permissions().mode() & 0o777)
    };
    std::fs::write(&file, "old").unwrap();
    assert_eq!(save_with(0o600).unwrap(), 0o600);
    assert!(save_with(0o444).unwrap_err().to_string().contains("read-only"));
    assert!(files::check_writable(&folder.path().join("a".repeat(300))).is_err());
}

#[test]
fn only_a_window_that_did_not_close_is_recovered() {
    let data = tempfile::tempdir().unwrap();
    let (view, tour) = (Comparison::of(scene("time: 7")), Tour { stops: vec![Stop::default()], ..Tour::default() });
    let open = || {
        let mut window = Recovery::new(data.path());
        window.keep(&view, &tour).unwrap();
        window
    };
    drop(open());
    let live = open();
    assert!(Recovery::new(data.path()).adopt().is_none());
    let crash = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        let _window = live;
        panic!("a crash");
    }));
    assert!(crash.is_err());
    let mut next = Recovery::new(data.path());
    let left = next.adopt().unwrap();
    assert_eq!((left.view.unwrap(), left.tour), (view.clone(), Some(tour.clone())));
    next.keep(&view, &tour).unwrap();
    drop(next);
    assert!(Recovery::new(data.path()).adopt().is_none());
}

#[test]
fn the_last_ten_views_are_kept_and_none_twice() {
    let data = tempfile::tempdir().unwrap();
    let recent = super::recent::Recent::in_data_folder(data.path());
    for (time, name) in (1..=12).chain([5]).enumerate() {
        recent.keep(&Comparison::of(scene(&format!("name: \"{name}\", time: {time}")))).unwrap();
    }
    let names: Vec<String> = recent.views().into_iter().map(|last| last.view.panes[0].name.clone()).collect();
    assert_eq!(names.join(" "), "5 12 11 10 9 8 7 6 4 3");
}

#[test]
fn a_bookmark_keeps_its_images_through_another_of_that_name_deleting_and_restoring() {
    let (data, folder) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let (library, sky) = (Library::in_data_folder(data.path()), folder.path().join("sky.png"));
    let save = |level: u8| {
        image::RgbImage::from_pixel(2, 1, [level, 255, 0].into()).save(&sky).unwrap();
        let scene: Scene = super::parse("(name: \"A\", sky: Equirect(file: \"sky.png\"))", "", folder.path()).unwrap();
        library.add(&mut scene.into()).unwrap()
    };
    let red_of = |scene: &Scene| Images::of(scene).sky.unwrap().load().unwrap()[0].pixels()(0, 0).x;
    let files = [save(0), save(255)];
    drop(folder);
    assert_eq!(files.each_ref().map(|file| red_of(&super::open(file).unwrap())), [0.0, 1.0]);

    let former = library.delete(&files[1]).unwrap();
    assert_eq!(red_of(library.formers()[0].entry.contents.as_ref().unwrap().cover()), 1.0);
    assert_eq!(red_of(&super::open(&library.restore(&former, false).unwrap()).unwrap()), 1.0);
    assert!(library.formers().is_empty());
}

#[test]
fn what_version_1_deleted_is_listed_with_the_paths_that_it_had() {
    let data = tempfile::tempdir().unwrap();
    let library = Library::in_data_folder(data.path());
    files::make_folder(&library.folder.join("deleted")).unwrap();
    let text = "(version: 1, name: \"Old\", sky: Equirect(file: \"sky.png\")) // mine\n";
    std::fs::write(library.folder.join("deleted/old-2.ron"), text).unwrap();
    let former = library.formers().remove(0).entry;
    assert_eq!(Images::of(former.contents.unwrap().cover()).files(), [library.folder.join("sky.png")]);
    library.restore(&former.file, false).unwrap();
    assert_eq!(std::fs::read_to_string(library.folder.join("old.ron")).unwrap(), text);
}

#[test]
fn an_earlier_tour_that_was_left_open_is_restored_as_a_bookmark() {
    let data = tempfile::tempdir().unwrap();
    let library = Library::in_data_folder(data.path());
    for fps in [12.0, 24.0] {
        keep_last_tour(data.path(), &Tour { fps, stops: vec![Stop::default()], ..Tour::default() }).unwrap();
    }
    let restored = library.restore(&library.formers()[0].entry.file, false).unwrap();
    let is_earlier =
        |file: &std::path::PathBuf| matches!(library.read(file), Ok(Contents::Tour(tour)) if tour.fps == 12.0);
    assert!(library.holds(&restored) && library.formers().is_empty());
    assert_eq!([&restored, &last_tour(data.path())].map(is_earlier), [true, false]);
}

#[test]
fn of_files_that_come_together_those_that_others_need_are_not_opened() {
    let folder = tempfile::tempdir().unwrap();
    let given = [
        ("1.ron", "()"),
        ("11.ron", "(formula: Custom(file: \"maps/a.wgsl\"))"),
        ("tour.ron", "(stops: [(bookmark: \"11.ron\")])"),
        ("a.wgsl", ""),
        ("._1.ron", ""),
        ("photo.png", ""),
        ("notes.txt", ""),
    ];
    given.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let chief = super::chief_among(given.iter().map(|(name, _)| folder.path().join(name)).collect());
    assert_eq!(Vec::from_iter(chief.iter().map(|file| files::name_of(file))), ["1.ron", "tour.ron"]);
}
