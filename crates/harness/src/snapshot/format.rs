//! Guards of the stored form: its schema, and a snapshot that must restore for ever.
//!
//! `docs/snapshots.md` says what to do when one of them fails.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use breadbin_machine::snapshot::{VERSION, unseal};
use breadbin_media::D64;

use super::{Contents, schema};
use crate::C64;

/// It is saved while it reads its file back, with a sprite on, a note sounding and a command yet to be typed.
const PROGRAM: &str = r#"
10 OPEN 15,8,15,"N:FIXTURE,01":OPEN 2,8,2,"SQUARES,S,W":FOR I=1 TO 99:PRINT#2,I*I:NEXT:CLOSE 2
20 POKE 53248,100:POKE 53249,100:POKE 53269,1:POKE 54287,28:POKE 54292,240:POKE 54290,33
30 OPEN 2,8,2,"SQUARES":FOR I=1 TO 99:INPUT#2,N:S=S+N:POKE 49152,I:NEXT:CLOSE 2
40 PRINT S;PEEK(54300);PEEK(53248)
"#;

fn is_rewritten() -> bool {
    std::env::var_os("BREADBIN_REWRITE_FORMAT").is_some()
}

fn stored(extension: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("snapshot-format/{VERSION}.{extension}"))
}

#[test]
fn the_schema_has_not_changed() {
    if is_rewritten() {
        fs::write(stored("txt"), schema::of::<Contents>()).unwrap();
    }
    let (now, promised) = (schema::of::<Contents>(), fs::read_to_string(stored("txt")).unwrap());
    let change = now.lines().zip(promised.lines()).find(|(now, promised)| now != promised);
    assert!(now.lines().eq(promised.lines()), "old snapshots would break; (now, before) = {change:?}");
}

#[test]
fn the_fixture_restores_and_finishes_its_work() {
    if is_rewritten() {
        make_fixture();
    }
    let fixture = fs::read(stored("snap")).unwrap();
    let mut c64 = C64::builder().power_on().unwrap();
    c64.restore(&fixture).unwrap();
    assert!(unseal(&c64.snapshot()) == unseal(&fixture), "the state is not stored as it was read");
    assert_eq!(c64.peek(49152), 50);
    c64.wait_for_prompt().unwrap();
    assert_eq!(c64.take_transcript(), " 328350  255  100 \n 100 \n");
}

fn make_fixture() {
    let folder = tempfile::tempdir().unwrap();
    let disk = folder.path().join("fixture.d64");
    fs::write(&disk, D64::blank().to_bytes()).unwrap();
    let mut c64 = C64::builder().disk(disk).boot().unwrap();
    c64.poke(49152, 0);
    c64.autostart_basic(PROGRAM).unwrap();
    c64.queue_command(b"PRINT I").unwrap();
    c64.set_timeout(Duration::from_secs(60));
    c64.wait_until("half of the file", |c64| c64.peek(49152) == 50).unwrap();
    c64.save_snapshot(stored("snap")).unwrap();
}
