//! Keys through the matrix: none is lost, whoever reads them and however late.

use std::time::Duration;

use breadbin_harness::{C64, Key};
use breadbin_media::basic;
use breadbin_media::escape::{self, Letters};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::support::{booted, on_both_rom_sets, program};

on_both_rom_sets!(
    a_long_listing_lists_back_identically,
    the_tokeniser_gives_the_bytes_that_typing_gives,
    every_code_that_has_a_key_arrives,
    a_busy_program_loses_no_key,
    a_program_that_scans_the_matrix_sees_every_key_once,
    a_pressed_key_needs_no_room_in_the_buffer,
    a_pasted_line_may_fill_the_editor,
);

fn a_long_listing_lists_back_identically(roms: &str) {
    let statements = ["A=A+1", "PRINT \"AAH!\";", "GOTO 11", "REM <>[]#$%&'", "B$=\"\"", "X=(2↑3)/π", "END"];
    let mut random = SmallRng::seed_from_u64(4);
    let line = |number: usize| {
        // Now and then one that wraps.
        let count = if number.is_multiple_of(50) { 4 } else { 1 };
        let statements: Vec<&str> = (0..count).map(|_| *statements.choose(&mut random).unwrap()).collect();
        format!("{number} {}\n", statements.join(":"))
    };
    let listing: String = (1..=500).map(line).collect();
    let mut c64 = booted(roms);
    c64.set_video(false);
    c64.type_text(&format!("{listing}LIST\n")).unwrap();
    c64.set_timeout(Duration::from_secs(100));
    c64.wait_for_prompt().unwrap();
    assert_eq!(c64.take_transcript(), format!("\n{listing}"));
}

fn the_tokeniser_gives_the_bytes_that_typing_gives(roms: &str) {
    let listing = "\
        30 DATA -1,PRINT+OR,\"A:B\",? :PRINT-1\n\
        10 REM PRINT ? \"GOTO\" +\n\
        20 ?\"?\";?\n\
        40 IFATHENFORI=STOTOR:GOTO10:GO TO 10\n\
        50 PRINT \"OPEN GOTO {clr}{red}\n\
        60 A=π*2↑3:PRINT\"π\"\n\
        70    PRINT  #1,TAB(1)SPC (2):INPUT#1,A\n\
        20 ?\"REPLACED\"\n\
        80 GONE\n80\n";
    let mut c64 = booted(roms);
    c64.paste(listing).unwrap();
    c64.wait_for_prompt().unwrap();
    let end = usize::from(u16::from_le_bytes([c64.peek(45), c64.peek(46)]));
    assert_eq!(basic::tokenize(listing, Letters::Unshifted).unwrap().data(), &c64.ram()[0x0801..end]);
}

/// Stores each key at $C000 and up, and counts them at $FB. `before` runs ahead of each look for one.
fn recorder(roms: &str, before: &str, read_key: &str) -> C64 {
    let mut c64 = booted(roms);
    c64.set_video(false);
    let source = format!(
        "lda #0\n sta $fb\nnext\n {before}\n {read_key}\n ldx $fb\n sta $c000,x\n inc $fb\n jmp next"
    );
    c64.autostart_prg(&program(&source)).unwrap();
    c64
}

fn recorded(c64: &mut C64, count: usize) -> Vec<u8> {
    c64.set_timeout(Duration::from_secs(60));
    c64.wait_until("all the keys", |c64| usize::from(c64.peek(0xfb)) >= count).unwrap();
    // Long enough for a key too many to show.
    c64.run_cycles(4_000_000);
    c64.ram()[0xc000..][..c64.peek(0xfb).into()].to_vec()
}

const GETIN: &str = "@wait jsr $ffe4\n beq @wait";
/// A third of a second.
const DELAY: &str = "@delay dex\n bne @delay\n dey\n bne @delay";

fn every_code_that_has_a_key_arrives(roms: &str) {
    let has_key = |code: &u8| !matches!(code, 0x60..=0x80 | 0x82 | 0x84 | 0x8e | 0x8f);
    let codes: Vec<u8> = (0x01..=0xdf).filter(has_key).collect();
    let mut c64 = recorder(roms, "", GETIN);
    c64.type_text(&codes.iter().map(|code| format!("{{${code:02x}}}")).collect::<String>()).unwrap();
    assert_eq!(recorded(&mut c64, codes.len()), codes);
    assert!(c64.type_text("{$8e}").unwrap_err().to_string().contains("no key"));
}

fn a_busy_program_loses_no_key(roms: &str) {
    let text = "AAB  \"\"!1{down}{down}CDEFGHIJ\n\n";
    let codes = escape::encode(text, Letters::Unshifted).unwrap();
    let deaf = format!("sei\n {DELAY}\n cli");
    for before in [DELAY, &deaf] {
        let mut c64 = recorder(roms, before, GETIN);
        c64.type_text(text).unwrap();
        assert_eq!(recorded(&mut c64, codes.len()), codes, "{before}");
    }
}

fn a_program_that_scans_the_matrix_sees_every_key_once(roms: &str) {
    // Gives a key's number when it differs from the last scan's, which is kept at $FC.
    let scanner = |select: u16, sense: u16, directions: u8, pause: &str| {
        format!(
            "sei\n lda #{directions}\n sta $dc02\n eor #$ff\n sta $dc03
             @scan
             {pause}
             lda #$fe\n sta $fd\n ldx #0
             @line lda $fd\n sta {select}\n lda {sense}\n ldy #8
             @bit lsr\n bcc @found\n inx\n dey\n bne @bit
             sec\n rol $fd\n bcs @line
             @found cpx $fc\n beq @scan\n stx $fc\n cpx #64\n beq @scan\n txa"
        )
    };
    let mut random = SmallRng::seed_from_u64(1);
    let choices = [('A', Key::A), ('7', Key::Digit7), (' ', Key::Space), ('\n', Key::Return)];
    let (text, keys): (String, Vec<u8>) =
        (0..8).map(|_| choices[random.random_range(0..4)]).map(|(c, key)| (c, key as u8)).unzip();
    let transposed: Vec<u8> = keys.iter().map(|key| key % 8 * 8 + key / 8).collect();
    let every_frame = "@beam lda $d012\n cmp #200\n bne @beam";
    let seldom = format!("lda #4\n sta $fe\n {DELAY}\n dec $fe\n bne @delay");
    for (source, expected) in [
        (scanner(0xdc00, 0xdc01, 0xff, ""), &keys),
        (scanner(0xdc00, 0xdc01, 0xff, every_frame), &keys),
        (scanner(0xdc01, 0xdc00, 0x00, every_frame), &transposed),
        (scanner(0xdc00, 0xdc01, 0xff, &seldom), &keys),
    ] {
        let mut c64 = recorder(roms, "", &source);
        c64.type_text(&text).unwrap();
        assert_eq!(&recorded(&mut c64, keys.len()), expected, "{source}");
    }
}

fn a_pressed_key_needs_no_room_in_the_buffer(roms: &str) {
    let mut c64 = booted(roms);
    let counter =
        "10 IF PEEK(197)=64 THEN 10\n20 N=N+1:POKE 49152,N\n30 IF PEEK(197)<>64 THEN 30\n40 GOTO 10";
    c64.autostart_basic(counter).unwrap();
    (0..15).for_each(|_| c64.press(Key::F1).unwrap());
    assert_eq!(c64.peek(49152), 15);
}

fn a_pasted_line_may_fill_the_editor(roms: &str) {
    let listing: String = (1..=3).map(|number| format!("{number} REM {}\n", "X".repeat(74))).collect();
    let mut c64 = booted(roms);
    c64.paste(&format!("{listing}LIST\n")).unwrap();
    c64.wait_for_prompt().unwrap();
    assert_eq!((c64.take_transcript(), c64.take_messages()), (format!("\n{listing}"), vec![]));
    c64.paste(&format!("\n{}\n", "X".repeat(81))).unwrap();
    assert!(c64.take_messages()[0].starts_with("pasted line 2: the line has 81 characters"));
}
