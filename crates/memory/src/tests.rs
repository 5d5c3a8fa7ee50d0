use crate::{Cartridge, Chip, ExpansionLines, Header, Memory, Region, Roms};

/// A normal cartridge with $10 in ROML and $40 in ROMH.
fn wired(game: bool, exrom: bool) -> Option<Cartridge> {
    let chips = [(0x8000, &[0x10; 0x2000]), (0xa000, &[0x40; 0x2000])];
    let chips = chips.map(|(address, data)| Chip { bank: 0, address, data });
    let header = Header { lines: ExpansionLines { game, exrom }, ..Header::default() };
    (game || exrom).then(|| Cartridge::new(header, chips.into_iter().take(1 + usize::from(game))).unwrap())
}

fn memory() -> Memory {
    Memory::new(Roms { basic: &[0xba; 0x2000], kernal: &[0xea; 0x2000], chargen: &[0xc4; 0x1000] })
}

#[test]
fn all_32_modes_map_as_the_pla_does() {
    // $1000, $8000, $A000, $C000, $D000 and $E000, for port values 0 to 7.
    let modes = [
        (false, false, "...... ....C. ....CK ..B.CK ...... ....I. ....IK ..B.IK"),
        (false, true, "...... ....C. ....CK .LB.CK ...... ....I. ....IK .LB.IK"),
        (true, true, "...... ...... ..H.CK .LH.CK ...... ....I. ..H.IK .LH.IK"),
        (true, false, "-L--IH -L--IH -L--IH -L--IH -L--IH -L--IH -L--IH -L--IH"),
    ];
    let mut memory = memory();
    memory.write_port(0, 7, 0);
    for (game, exrom, maps) in modes {
        memory.set_cartridge(wired(game, exrom));
        for (port, map) in (0..).zip(maps.split(' ')) {
            memory.write_port(1, port, 0);
            for (address, letter) in
                [0x1000, 0x8000, 0xbfff, 0xc000, 0xd000, 0xffff].into_iter().zip(map.chars())
            {
                memory.write_ram(address, 0x11);
                let expected = match letter {
                    '.' => (Region::Ram, Some(0x11)),
                    'B' => (Region::Basic, Some(0xba)),
                    'K' => (Region::Kernal, Some(0xea)),
                    'C' => (Region::Chargen, Some(0xc4)),
                    'I' => (Region::Io, None),
                    'L' => (Region::RomL, Some(0x10)),
                    'H' => (Region::RomH, Some(0x40)),
                    _ => (Region::Open, None),
                };
                assert_eq!(
                    (memory.region(address), memory.read_plain(address)),
                    expected,
                    "{map} {address:x}"
                );
                let reaches_ram = letter != 'I' && (exrom || !game);
                assert_eq!(memory.write_region(address) == Region::Ram, reaches_ram);
                assert_eq!(memory.special_writes() >> (address >> 11) & 1 == 0, reaches_ram);
            }
        }
    }
}

#[test]
fn the_vic_sees_the_character_rom_in_two_banks() {
    let mut memory = memory();
    let seen = [0, 0x4000, 0x8000, 0xc000].map(|base| {
        memory.write_ram(base + 0x1234, 1);
        memory.set_vic_base(base);
        memory.read_vic(0x1234).unwrap()
    });
    assert_eq!(seen, [0xc4, 1, 0xc4, 1]);
    memory.set_cartridge(wired(true, false));
    assert_eq!([0x1234, 0x3000].map(|address| memory.read_vic(address)), [Some(1), Some(0x40)]);
}

#[test]
fn floating_port_bits_hold_their_charge_and_fade() {
    let mut memory = memory();
    assert_eq!(memory.read_port(1, 0), 0x17);
    memory.write_port(1, 0xff, 0);
    assert_eq!(memory.read_port(1, 0), 0x17, "an input is not charged");
    memory.write_port(0, 0xff, 0);
    memory.write_port(0, 0x00, 1_000_000);
    assert_eq!([memory.read_port(1, 1_100_000), memory.read_port(1, 1_400_000)], [0xdf, 0x17]);
}

#[test]
fn ram_powers_up_in_its_pattern() {
    let memory = memory();
    assert_eq!(memory.ram()[0x800..0x808], [0, 0, 255, 255, 255, 255, 0, 0]);
    assert_eq!(memory.ram()[0x4000..0x4004], [255, 255, 0, 0]);
}
