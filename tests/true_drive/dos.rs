//! Commodore's DOS on the emulated 1541.

use std::fs;
use std::time::Duration;

use breadbin_harness::{C64, Roms};
use breadbin_media::{D64, G64};

use crate::support::{Sandbox, commodore_roms, project, roms};

const FORMAT: &str = "OPEN 15,8,15,\"N:TEST,01\"";

/// Has an unformatted `work.d64` and `work.g64`, and a folder `mixed` with the built-in ROMs and Commodore's DOS.
fn sandbox() -> Sandbox {
    let (sandbox, builtin, commodore) = (Sandbox::new(), Roms::default(), roms(&commodore_roms()));
    for rom in builtin.c64().into_iter().chain(commodore.drive()) {
        sandbox.write(&format!("mixed/{}", rom.name()), rom.bytes());
    }
    sandbox.write("work.d64", D64::blank().to_bytes()).write("work.g64", G64::default().to_bytes());
    sandbox
}

/// Types `lines`, and gives what they print. There must be no warning.
#[track_caller]
fn run(sandbox: &Sandbox, options: &[&str], lines: &[&str]) -> String {
    let lines: Vec<&str> = lines.iter().flat_map(|line| ["-e", line]).collect();
    let outcome = sandbox.breadbin(&[&["run", "--max-cycles", "900000000"], options, &lines].concat());
    assert_eq!(outcome.stderr, "");
    outcome.exits(0)
}

#[test]
#[ignore = "needs Commodore's ROMs in $BREADBIN_ROMS"]
fn either_kernal_formats_saves_and_autostarts() {
    for (roms, image) in [("mixed", "work.g64"), ("mixed", "work.d64"), (&commodore_roms(), "work.d64")] {
        let (sandbox, drive) = (sandbox(), ["--true-drive", "--roms", roms]);
        let with_disk = [&drive[..], &["--disk", image]].concat();
        run(&sandbox, &with_disk, &[FORMAT]);
        run(&sandbox, &with_disk, &["10 PRINT \"HI\"", "SAVE \"GREET\",8"]);
        assert_eq!(run(&sandbox, &[&drive[..], &[image]].concat(), &[]), "HI\n");
        let listing = sandbox.breadbin(&["list", image]).exits(0);
        assert!(listing.contains("\"GREET\"            PRG") && listing.contains("663 BLOCKS"), "{listing}");
    }
}

#[test]
#[ignore = "needs Commodore's ROMs in $BREADBIN_ROMS"]
fn files_blocks_and_records_get_a_1541s_answers() {
    let read = |name: &str| fs::read_to_string(project("tests/dos").join(name)).unwrap();
    for name in ["files", "blocks", "records"] {
        let sandbox = sandbox();
        run(&sandbox, &["--disk", "work.d64"], &[FORMAT]);
        sandbox.write("probe.bas", read(&format!("{name}.bas")) + &read("common.bas"));
        let options = ["probe.bas", "--true-drive", "--disk", "work.d64", "--roms", &commodore_roms()];
        assert_eq!(run(&sandbox, &options, &[]), read(&format!("{name}.out")), "{name}");
    }
}

#[test]
#[ignore = "needs Commodore's ROMs in $BREADBIN_ROMS"]
fn a_snapshot_finishes_its_load_and_later_saves_spare_the_files_saved_since() {
    let sandbox = sandbox();
    let lines: Vec<String> = (1..60).map(|number| format!("{number} REM {}", "X".repeat(60))).collect();
    let typed =
        [&[FORMAT][..], &Vec::from_iter(lines.iter().map(String::as_str)), &["99 ?6*7", "SAVE \"LONG\",8"]];
    run(&sandbox, &["--disk", "work.d64"], &typed.concat());
    let mut c64 = C64::builder().roms(roms(&commodore_roms())).true_drive(true).boot().unwrap();
    c64.set_timeout(Duration::from_secs(60));
    c64.autostart(sandbox.path("work.d64")).unwrap();
    c64.run_cycles(6_000_000);
    assert!(c64.drive_status().unwrap().is_busy());
    let snapshot = c64.snapshot();
    for name in ["ONE", "TWO"] {
        c64.restore(&snapshot).unwrap();
        c64.wait_for(" 42").unwrap();
        c64.type_text(&format!("SAVE \"{name}\",8\n")).unwrap();
        c64.wait_for_prompt().unwrap();
    }
    c64.eject_disk().unwrap();
    let listing = sandbox.breadbin(&["list", "work.d64"]).exits(0);
    assert_eq!(
        ["LONG", "ONE", "TWO", "616 BLOCKS"].map(|word| listing.contains(word)),
        [true; 4],
        "{listing}"
    );
}
