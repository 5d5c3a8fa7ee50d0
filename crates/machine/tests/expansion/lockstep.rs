//! Random programs that work the expansion port give the same machine by shortcuts, in lockstep, and through snapshots.

use breadbin_machine::{Cartridge, Chip, ExpansionLines, Header, Machine, Stop, VicModel, snapshot};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::{CODE, PAGE, Rig};

fn cartridge(random: &mut SmallRng, hardware: u16) -> Cartridge {
    let mut rom = vec![0; 8 * PAGE];
    random.fill(&mut rom[..]);
    // Every vector leads back to the program.
    for page in rom.chunks_mut(PAGE) {
        page[PAGE - 6..].copy_from_slice([CODE.to_le_bytes(); 3].as_flattened());
    }
    let header = Header {
        hardware,
        revision: random.random_range(0..2),
        lines: ExpansionLines { game: true, exrom: false },
    };
    let layouts = [(4, 2 * PAGE), (4, PAGE), (1, 2 * PAGE), (1, PAGE)];
    let fit = |(banks, size)| {
        let chips = (0..banks).zip(rom.chunks(size)).map(|(bank, data)| Chip { bank, address: 0x8000, data });
        Cartridge::new(header, chips).ok()
    };
    layouts.into_iter().find_map(fit).unwrap()
}

/// A loop of accesses to the port, the VIC and what the VIC shows. It keeps what it reads, and never writes itself.
fn program(random: &mut SmallRng) -> String {
    let mut code = String::from("top lda #$1b; sta $d011");
    for _ in 0..60 {
        let (value, low): (u8, u8) = random.random();
        let place = [0x80, 0x9f, 0xa0, 0xe0, 0xff, 0xde, 0xdf, 0x3f, 0x04].choose(random).unwrap() * 256
            + u16::from(low);
        let store = |address: u16, value: u8| format!("; lda #{value}; sta {address}");
        code += &match random.random_range(0..12) {
            // The freezers' disable bit would end the fun.
            0 | 1 => store(*[0xde00, 0xde02, 0xde80].choose(random).unwrap(), value & !4 | value & low & 4),
            2 => store(
                *[0xd015, 0xd001, 0xd00f, 0xd018, 0xdd02, 0xdf09, 0xd01a].choose(random).unwrap(),
                value,
            ),
            3 => store(0xd011, value & 0x3f | 0x10),
            4 | 5 => format!("; lda {place}; sta {}", 0x0900 + u16::from(low)),
            6 if place >> 8 != 0xdf => store(place, value),
            7 => {
                let flash =
                    [(0xe555, 0xaa), (0xe2aa, 0x55), (0xe555, 0xa0), (0xffe0 + u16::from(low & 15), value)];
                flash.map(|(address, value)| store(address, value)).concat()
            }
            8 => format!("; ldx #{}; - dex; bne -", value % 32 + 1).replace("; -", ";-"),
            _ => {
                let [low, high] =
                    [place.min(0xfe00), 0xd020, 0xdc04, 0xd012].choose(random).unwrap().to_le_bytes();
                let control = if high & 0xf0 == 0xd0 { 0x80 } else { value & 0xc0 };
                let registers = [
                    (2, low),
                    (3, high),
                    (7, value | 1),
                    (8, 0),
                    (10, control),
                    (1, random.random::<u8>() | 0x80),
                ];
                registers.map(|(register, value)| store(0xdf00 + register, value)).concat() + "; inc $ff00"
            }
        };
    }
    code + "; jmp top"
}

fn run_to(machine: &mut Machine, end: u64, mut at_stop: impl FnMut(&mut Machine)) {
    while machine.run(end) != Stop::Time {
        at_stop(machine);
    }
}

#[test]
fn shortcuts_and_snapshots_change_nothing() {
    for (seed, &hardware) in (0..).zip(Cartridge::TYPES.iter().chain(&[1, 32, 32, 36])) {
        let mut random = SmallRng::seed_from_u64(seed);
        let vic = *[VicModel::Mos6569, VicModel::Mos8565, VicModel::Mos6567].choose(&mut random).unwrap();
        let reu = (seed % 4 != 1).then_some(128);
        let mut rig = Rig::new(vic, Some(cartridge(&mut random, hardware)), reu);
        let mut ram = vec![0; 0x10000];
        random.fill(&mut ram[..]);
        rig.0.write_ram(0, &ram);
        rig.enter(&program(&mut random));
        rig.0.set_video(true);
        let (mut quick, mut slow) = (rig.0.clone(), rig.0);
        slow.set_lockstep(true);

        for end in [22_000, 44_000] {
            // Frames end in the middle of transfers too.
            run_to(&mut quick, end, |machine| {
                machine.restore(snapshot::decode(&snapshot::encode(machine)).unwrap()).unwrap()
            });
            run_to(&mut slow, end, |_| {});
            assert!(!quick.cpu().is_jammed(), "seed {seed} tests nothing");
            assert!(snapshot::encode(&quick) == snapshot::encode(&slow), "seed {seed}, cycle {end}");
            assert_eq!(quick.freeze(), slow.freeze());
        }
    }
}
