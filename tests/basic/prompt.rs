//! What happens at the prompt and between runs. Every test also runs on Commodore's ROMs.

use breadbin_harness::Key;

use super::{enter, patient, run};
use crate::support::on_both_rom_sets;

on_both_rom_sets!(
    lines_are_sorted_replaced_and_deleted,
    keywords_can_be_abbreviated,
    a_stopped_loop_continues,
    the_stop_key_breaks,
    some_statements_need_a_program,
    the_stack_holds_as_many_subroutines,
    strings_survive_collections_in_full_memory,
    strings_are_collected_deep_in_the_stack,
    a_long_program_can_be_edited_at_its_start,
);

fn lines_are_sorted_replaced_and_deleted(roms: &str) {
    let mut c64 = patient(roms);
    enter(&mut c64, "30 ?3\n10 ?1\n20 ?2\n40 ?4\n10 A = 1\n20");
    assert_eq!(enter(&mut c64, "LIST").trim(), "10 A = 1\n30 PRINT3\n40 PRINT4");
    assert_eq!(enter(&mut c64, "LIST 20-30").trim(), "30 PRINT3");
    assert_eq!(enter(&mut c64, "64000 END").trim(), "?SYNTAX  ERROR");
    assert_eq!(enter(&mut c64, "NEW\nPRINT FRE(0)+65536").trim(), "38909");
}

fn keywords_can_be_abbreviated(roms: &str) {
    let typed = "10 P{$cf}1,P{$c5}(2):GO{$d3}5:P{$d2}1:DATA ?:?\"?\"\nLIST";
    assert_eq!(enter(&mut patient(roms), typed).trim(), "10 POKE1,PEEK(2):GOSUB5:PRINT#1:DATA ?:PRINT\"?\"");
}

fn a_stopped_loop_continues(roms: &str) {
    let mut c64 = patient(roms);
    assert_eq!(
        run(&mut c64, "10 FOR I=1 TO 3:GOSUB 20:NEXT:END\n20 STOP:PRINT I:RETURN").trim(),
        "BREAK IN 20"
    );
    assert_eq!(enter(&mut c64, "I=7\nCONT").trim(), "7");
    assert_eq!(enter(&mut c64, "30 REM\nCONT").trim(), "?CAN'T CONTINUE  ERROR");
}

fn the_stop_key_breaks(roms: &str) {
    let mut c64 = patient(roms);
    c64.autostart_basic("10 PRINT \"GO\"\n20 GOTO 20").unwrap();
    c64.wait_for("GO").unwrap();
    c64.run_cycles(10_000);
    c64.press(Key::RunStop).unwrap();
    c64.wait_for_prompt().unwrap();
    assert!(c64.take_transcript().contains("BREAK IN 20"));
}

fn some_statements_need_a_program(roms: &str) {
    let mut c64 = patient(roms);
    for line in ["INPUT A", "GET A", "DEF FNA(X)=1"] {
        assert_eq!(enter(&mut c64, line).trim(), "?ILLEGAL DIRECT  ERROR");
    }
}

fn the_stack_holds_as_many_subroutines(roms: &str) {
    let mut c64 = patient(roms);
    assert_eq!(run(&mut c64, "10 N=N+1:GOSUB 10").trim(), "?OUT OF MEMORY  ERROR IN 10");
    assert_eq!(enter(&mut c64, "PRINT N").trim(), "24");
}

/// The strings span more pages than the collector's map has room for, and have every length from 0 to 40.
fn strings_survive_collections_in_full_memory(roms: &str) {
    let listing = r#"
        10 POKE 55,77:POKE 56,26:CLR:DIM A$(163),B(3),C$(1,1)
        20 FOR I=1 TO 40:P$=P$+CHR$(I*37 AND 255):NEXT:DEF FNL(I)=(I+R)-INT((I+R)/41)*41
        30 FOR R=0 TO 1:FOR K=0 TO 163:I=K*5-INT(K*5/164)*164:A$(I)=RIGHT$(P$,FNL(I)):NEXT
        40 C$(1,R)=A$(9):FOR I=0 TO 163:N=N-(A$(I)=RIGHT$(P$,FNL(I))):NEXT I,R
        50 PRINT N;LEN(C$(1,0));C$(1,1)=A$(9);FRE(0)"#;
    assert_eq!(run(&mut patient(roms), listing).trim(), "328  9 -1  478");
}

fn strings_are_collected_deep_in_the_stack(roms: &str) {
    let listing = r#"
        10 POKE 56,12:CLR:DIM A$(40)
        20 FOR I=0 TO 40:A$(I)=STR$(I*1000+N):NEXT:FOR I=0 TO 40:T=T+VAL(A$(I)):NEXT
        30 N=N+1:IF N<18 THEN GOSUB 20
        40 PRINT T"#;
    assert_eq!(run(&mut patient(roms), listing).trim(), "14766273");
}

fn a_long_program_can_be_edited_at_its_start(roms: &str) {
    let mut c64 = patient(roms);
    let listing: String = (10..300).map(|line| format!("{line} T=T+{line}\n")).collect();
    assert_eq!(run(&mut c64, &(listing + "999 PRINT T")).trim(), "44805");
    assert_eq!(enter(&mut c64, "5 T=1000000\n10\n200 T=T+.5\nRUN").trim(), "1044595.5");
}
