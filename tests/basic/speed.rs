//! BASIC's speed in emulated cycles, which are the same on every host.

use std::fs;

use super::{enter, patient, run, word};
use crate::support::{commodore_roms, project};

/// The cycles for one pass of the benchmark's endless loop.
fn benchmark_pass(roms: &str) -> u64 {
    let listing = fs::read_to_string(project("tests/bench/basic.bas")).unwrap();
    assert!(listing.contains("GOTO 30"));
    let mut c64 = patient(roms);
    run(&mut c64, &format!("0 END\n{}", listing.replace("GOTO 30", "END")));
    let start = c64.cycles();
    enter(&mut c64, "RUN 10");
    assert_eq!((c64.basic_errors(), word(&c64, super::CURLIN)), (0, 80));
    c64.cycles() - start
}

#[test]
#[ignore = "needs Commodore's ROMs in $BREADBIN_ROMS"]
fn the_benchmark_takes_fewer_cycles_than_on_commodores() {
    let (ours, theirs) = (benchmark_pass("builtin"), benchmark_pass(&commodore_roms()));
    println!("a pass takes {ours} cycles on the built-in ROMs and {theirs} on Commodore's");
    assert!(ours <= theirs);
}

/// The cycles to collect this many strings, with garbage between them.
fn collection(roms: &str, strings: u32, memory_is_full: bool) -> u64 {
    let fill = if memory_is_full { "DIM Z%((PEEK(51)-PEEK(49)+256*(PEEK(52)-PEEK(50)))/2-9)" } else { "" };
    let mut c64 = patient(roms);
    run(
        &mut c64,
        &format!("1 DIM A$({strings}):FOR I=1 TO {strings}:A$(I)=STR$(I):B$=\"X\"+\"Y\":NEXT:{fill}"),
    );
    let start = c64.cycles();
    enter(&mut c64, "I=FRE(0)");
    let cycles = c64.cycles() - start;
    assert_eq!(enter(&mut c64, "PRINT A$(1);A$(77)"), " 1 77\n");
    assert_eq!(c64.basic_errors(), 0);
    cycles
}

/// Eight times the strings would take a quadratic collector 64 times as long.
#[test]
fn garbage_collection_is_not_quadratic() {
    for (memory_is_full, most) in [(false, 9), (true, 14)] {
        let [few, many] = [250, 2000].map(|strings| collection("builtin", strings, memory_is_full));
        assert!(many < most * few, "{few} cycles for 250 strings and {many} for 2000");
    }
}

#[test]
#[ignore = "needs Commodore's ROMs in $BREADBIN_ROMS"]
fn garbage_collection_takes_fewer_cycles_than_on_commodores() {
    let [ours, theirs] = ["builtin", &commodore_roms()].map(|roms| collection(roms, 1000, true));
    println!("1000 strings take {ours} cycles on the built-in ROMs and {theirs} on Commodore's");
    assert!(ours * 50 < theirs);
}
