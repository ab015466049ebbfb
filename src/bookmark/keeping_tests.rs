//! What must survive other windows, failed writes and crashes.

use std::io::Write;

use super::library::Library;
use super::recovery::Recovery;
use super::tests::scene;
use super::to_text;
use crate::files;
use crate::scene::comparison::Comparison;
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
                    drop(library.add(&scene(&format!("name: \"A\", time: {}", 25 * window + save))).unwrap())
                })
            });
        }
    });
    let mut times: Vec<u32> = library.entries().into_iter().map(|entry| entry.scene.unwrap().time as u32).collect();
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
    let entries = library.entries();
    assert_eq!((entries.len(), entries.iter().filter(|entry| entry.scene.is_ok()).count()), (2000, 1999));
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

    let kept = Library::in_data_folder(folder.path()).write_over(&file, "new").unwrap().unwrap();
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
