//! Seeded random BASIC on the built-in ROMs and on Commodore's. Both must print the same, errors included,
//! and leave the same program, variables and arrays.

use breadbin_harness::C64;
use rayon::prelude::*;

use super::generator::{Generator, PRELUDE};
use super::{CURLIN, enter, patient, run, word};
use crate::support::commodore_roms;

const TXTTAB: u16 = 0x2b;
const VARTAB: u16 = 0x2d;
const ARYTAB: u16 = 0x2f;
const STREND: u16 = 0x31;

/// Has both ROM sets do what `prepare` makes of each seed, and compares them afterwards.
fn compare(seeds: u64, prepare: fn(&mut Generator) -> String, perform: fn(&mut C64, &str) -> String) {
    let roms = commodore_roms();
    (0..seeds).into_par_iter().for_each(|seed| {
        let text = prepare(&mut Generator::new(seed));
        let [ours, theirs] = ["builtin", &roms].map(|roms| {
            let mut c64 = patient(roms);
            let printed = perform(&mut c64, &text);
            printed.lines().map(String::from).chain(memory(&c64)).collect::<Vec<_>>()
        });
        for (index, (ours, theirs)) in ours.iter().zip(&theirs).enumerate() {
            assert_eq!(ours, theirs, "ours and Commodore's differ in line {index} of seed {seed}:\n{text}");
        }
        assert_eq!(ours.len(), theirs.len(), "seed {seed}:\n{text}");
    });
}

/// The program's bytes, then a line for each variable, array and element. Strings are shown by their
/// characters, since the collectors order them differently.
fn memory(c64: &C64) -> Vec<String> {
    let ram = c64.ram();
    let [text, variables, arrays, end] =
        [TXTTAB, VARTAB, ARYTAB, STREND].map(|at| usize::from(word(c64, at)));
    let address = |bytes: &[u8]| usize::from(u16::from_le_bytes([bytes[0], bytes[1]]));
    let element_size = |name: &[u8]| match (name[0] >= 0x80, name[1] >= 0x80) {
        (true, true) => 2,
        (false, true) => 3,
        _ => 5,
    };
    let show = |name: &[u8], value: &[u8]| {
        let value = match element_size(name) {
            3 => &ram[address(&value[1..])..][..value[0].into()],
            // The mantissa of a zero means nothing.
            5 if name[0] < 0x80 && value[0] == 0 => &[],
            _ => value,
        };
        format!("{:02x?} = {value:02x?}", &name[..2])
    };

    let mut lines = vec![format!("{:02x?}", &ram[text..variables])];
    lines.extend(ram[variables..arrays].chunks(7).map(|variable| show(variable, &variable[2..])));
    let mut rest = &ram[arrays..end];
    while !rest.is_empty() {
        let (array, after) = rest.split_at(address(&rest[2..]));
        let (header, elements) = array.split_at(5 + 2 * usize::from(array[4]));
        lines.push(format!("{header:02x?}"));
        lines.extend(elements.chunks(element_size(header)).map(|element| show(header, element)));
        rest = after;
    }
    lines
}

/// Runs a program whose lines are numbered 1, 2, 3... After an error it goes on with the next line.
fn run_through_errors(c64: &mut C64, listing: &str) -> String {
    let last = listing.lines().count() as u16;
    let mut printed = run(c64, listing);
    let (mut errors, mut line) = (0, 0);
    while c64.basic_errors() > errors && line < last {
        errors = c64.basic_errors();
        line = (line.max(word(c64, CURLIN)) + 1).min(last);
        printed += &enter(c64, &format!("{{clr}}GOTO {line}"));
    }
    printed
}

fn numbered(lines: impl IntoIterator<Item = String>) -> String {
    (1..).zip(lines).map(|(number, line)| format!("{number} {line}\n")).collect()
}

#[test]
#[ignore = "needs Commodore's ROMs in $BREADBIN_ROMS"]
fn a_hundred_thousand_expressions() {
    const PER_PROGRAM: u32 = 250;
    fn program(random: &mut Generator) -> String {
        // Going home saves the time that scrolling takes. A stored result is compared to the last bit.
        let lines = (0..PER_PROGRAM).map(|n| {
            let depth = 1 + random.below(3);
            match random.below(5) {
                0 => format!("PRINT\"{{home}}{n}[\";{};\"]\"", random.string(depth)),
                1 | 2 => format!("V({n})={}:PRINT\"{{home}}{n}\";V({n})", random.number(depth)),
                _ => format!("PRINT\"{{home}}{n}\";{}", random.number(depth)),
            }
        });
        numbered([format!("{PRELUDE}:DIM V({PER_PROGRAM})")].into_iter().chain(lines).chain(["END".into()]))
    }
    fn evaluate_all(c64: &mut C64, listing: &str) -> String {
        let printed = run_through_errors(c64, listing);
        assert_eq!(u32::from(word(c64, CURLIN)), PER_PROGRAM + 2, "the last line was not reached");
        assert!(c64.basic_errors() < u64::from(PER_PROGRAM) / 4, "too few expressions have a value");
        printed
    }
    compare(100_000 / u64::from(PER_PROGRAM), program, evaluate_all);
}

#[test]
#[ignore = "needs Commodore's ROMs in $BREADBIN_ROMS"]
fn programs() {
    const LINES: u32 = 40;
    fn program(random: &mut Generator) -> String {
        // With little memory, the garbage collector has work to do.
        let start = format!("POKE 56,PEEK(46)+{}:CLR:{PRELUDE}", 2 + random.below(4));
        let mut lines = vec![start];
        lines.extend((2..LINES).map(|number| random.line(number, LINES)));
        lines.push(format!("DATA {}:END:DATA {}", random.items(), random.items()));
        numbered(lines)
    }
    compare(300, program, run_through_errors);
}

#[test]
#[ignore = "needs Commodore's ROMs in $BREADBIN_ROMS"]
fn answers_to_input() {
    fn session(random: &mut Generator) -> String {
        let variables = random.variables();
        let answers: String = (0..12).map(|_| random.items() + "\n").collect();
        // Ones are good answers, however many are still wanted. At the prompt they delete no line.
        let enough = "1\n".repeat(12);
        format!(
            "100 FOR T=1 TO 4:INPUT \"SAY\";{variables}:PRINT {variables}:NEXT\nRUN\n{answers}{enough}LIST"
        )
    }
    compare(100, session, enter);
}

#[test]
#[ignore = "needs Commodore's ROMs in $BREADBIN_ROMS"]
fn typed_lines() {
    fn session(random: &mut Generator) -> String {
        let lines: String = (0..25).map(|_| random.jumble() + "\n").collect();
        format!("{lines}LIST\nLIST {}-{}", random.below(400), 300 + random.below(400))
    }
    compare(100, session, enter);
}
