use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::escape::Letters::{self, Petcat, Unshifted};
use crate::{Error, Prg, TextFault};

/// The stored text of a one-line program.
fn body(line: &str, letters: Letters) -> Vec<u8> {
    let program = tokenize(line, letters).unwrap();
    program.data()[HEADER..program.data().len() - 3].to_vec()
}

fn tidied(text: &str) -> String {
    list(&tokenize(text, Unshifted).unwrap(), Unshifted).unwrap().text
}

fn program_of(bodies: &[Vec<u8>]) -> Prg {
    let mut data = Vec::new();
    for (body, number) in bodies.iter().zip(0..) {
        let link = START + (data.len() + OVERHEAD + body.len()) as u16;
        data.extend([&link.to_le_bytes()[..], &[number, 0], body, &[0]].concat());
    }
    data.extend([0, 0]);
    Prg::new(START, data).unwrap()
}

#[test]
fn a_program_is_linked_lines_and_two_zeros() {
    let program = tokenize("10 print\n300 goto10", Unshifted).unwrap();
    assert_eq!(program.to_bytes(), b"\x01\x08\x07\x08\x0a\0\x99\0\x0f\x08\x2c\x01\x8910\0\0\0");
    assert_eq!(tokenize("\n", Unshifted).unwrap().to_bytes(), [1, 8, 0, 0]);
}

#[test]
fn keywords_count_only_in_code() {
    for (line, stored) in [
        ("1 FORI=ATOB", &b"\x81I\xb2A\xa4B"[..]),
        ("1 ?\"?TO\"?", b"\x99\"?TO\"\x99"),
        ("1 DATA -1,TO,?,\":TO\":TO", b"\x83 -1,TO,?,\":TO\":\xa4"),
        ("1 REM TO:♥\"?", b"\x8f TO:\xd3\"?"),
        ("1 PRINT\"OPEN  ", b"\x99\"OPEN"),
        ("1 GO TO:INPUT#1:?#1", b"\xcb \xa4:\x841:\x99#1"),
        ("1 A=π↑2^{pi}♥", b"A\xb2\xff\xae2\xae\xff"),
        ("1 T{$4f}{$cc}", b"TO\xcc"),
        ("1\tA\t=\u{a0}\"\u{a0}\"", b"A \xb2 \"\xa0\""),
    ] {
        assert_eq!(body(line, Unshifted), stored, "{line}");
    }
}

#[test]
fn a_shifted_letter_abbreviates_a_keyword() {
    assert_eq!(
        body(";a.prg ==0801==\n1 pO1,pE(2):goS3:pR1,\"aB\"", Petcat),
        b"\x971,\xc2(2):\x8d3:\x981,\"A\xc2\""
    );
}

#[test]
fn lines_are_sorted_replaced_and_deleted() {
    assert_eq!(tidied("30 c\n\n  20 b\n10 a\n20 d\n30\n4 0 e\n"), "10 A\n20 D\n40 E\n");
}

#[test]
fn faults_have_a_line_and_a_column() {
    let long = format!("1 REM{}", "X".repeat(LONGEST_LINE));
    let large: String = (1..=200).map(|number| format!("{number} {}\n", "X".repeat(195))).collect();
    for (text, line, column, fault) in [
        ("10 A\n\n  PRINT", 3, 3, TextFault::NoLineNumber),
        ("64000 A", 1, 1, TextFault::LineNumberTooHigh),
        ("99999999999999999999999 A", 1, 1, TextFault::LineNumberTooHigh),
        (" 10 ?\"£é\"", 1, 8, TextFault::NoPetscii('é')),
        ("10 ?\"\t\"", 1, 6, TextFault::NoPetscii('\t')),
        ("10 ?\"{0}\"", 1, 6, TextFault::ZeroByte),
        (&long, 1, 1, TextFault::LineTooLong),
        (&large, 195, 1, TextFault::OutOfMemory),
    ] {
        assert_eq!(tokenize(text, Unshifted), Err(Error::Text { line, column, fault }));
    }
    assert_eq!(body(&long[..long.len() - 1], Unshifted).len(), LONGEST_LINE);
}

#[test]
fn a_listing_escapes_only_what_typing_would_change() {
    let program = program_of(&[b" TO\x99#\"\x93\xd3\x99 ".to_vec(), b"1\xcb\xa4\xff?\x8f\xc1".to_vec()]);
    assert_eq!(
        list(&program, Unshifted).unwrap().text,
        "0 {$20}{$54}O{lgrn}#\"{clr}♥{lgrn}{$20}\n1 {$31}{$cb}TOπ{$3f}REM♠\n"
    );
    assert_eq!(list(&tokenize("1 ?\"Hi£\"", Petcat).unwrap(), Petcat).unwrap().text, "1 print\"Hi\\\"\n");
}

#[test]
fn a_listing_says_when_it_is_not_the_whole_file() {
    let stub = Prg::parse(b"\x01\x08\x0b\x08\x0a\0\x9e2061\0\0\0\x60").unwrap();
    assert_eq!(list(&stub, Unshifted).unwrap(), Listing { text: "10 SYS2061\n".into(), lossless: false });
    let from_a_pet = Prg::parse(b"\x01\x04\x07\x04\x0a\0\x80\0\0\0").unwrap();
    assert_eq!(list(&from_a_pet, Unshifted).unwrap(), Listing { text: "10 END\n".into(), lossless: false });
}

#[test]
fn machine_code_and_cut_programs_are_not_listed() {
    let code = Prg::parse(b"\x00\xc0\xee\x20\xd0\x4c\x00\xc0\0").unwrap();
    assert_eq!(list(&code, Unshifted), Err(Error::NotBasic { address: 0xc000 }));
    let cut = Prg::parse(b"\x01\x08\x0b\x08\x0a\0\x9e20").unwrap();
    assert_eq!(list(&cut, Unshifted), Err(Error::CutShort { number: 10 }));
}

/// Any byte but zero, with enough letters and marks that keywords, strings and DATA arise.
fn stored_byte() -> impl Strategy<Value = u8> {
    prop_oneof![1..=255u8, prop::sample::select(b"TOFRNGIE#$(\":? 1\x83\xcb\x99\x85\xa4\xcf".to_vec())]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(64), failure_persistence: None, ..ProptestConfig::with_cases(1000) })]

    #[test]
    fn any_lines_survive_listing(bodies in prop::collection::vec(prop::collection::vec(stored_byte(), 1..60), 0..4)) {
        let program = program_of(&bodies);
        for letters in [Unshifted, Petcat] {
            let listing = list(&program, letters).unwrap();
            prop_assert_eq!(tokenize(&listing.text, letters), Ok(program.clone()));
            prop_assert!(listing.lossless);
        }
    }
}
