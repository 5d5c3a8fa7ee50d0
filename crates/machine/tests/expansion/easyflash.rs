//! EasyFlash and its flash chips.

use crate::{BASIC, KERNAL, PAGE, RAM, Rig};

const BANK: u16 = 0xde00;
const CONTROL: u16 = 0xde02;

fn rig() -> Rig {
    Rig::with_cartridge(32, 20, 2 * PAGE)
}

fn command(rig: &mut Rig, chip: u16, command: u8) -> &mut Rig {
    rig.write(chip + 0x555, 0xaa).write(chip + 0x2aa, 0x55).write(chip + 0x555, command)
}

fn erase_sector(rig: &mut Rig, chip: u16) -> &mut Rig {
    command(rig, chip, 0x80).write(chip + 0x555, 0xaa).write(chip + 0x2aa, 0x55).write(chip, 0x30)
}

#[test]
fn it_starts_in_ultimax_mode_and_can_take_any_other() {
    let mut rig = rig();
    assert_eq!([rig.read(0x8000), rig.read(0xe000)], [0, 1]);
    rig.write(BANK, 3).write(0xdf42, 9);
    let maps = [4, 6, 7].map(|control| rig.write(CONTROL, control).map());
    assert_eq!(maps, [[RAM, BASIC, KERNAL], [6, BASIC, KERNAL], [6, 7, KERNAL]]);
    assert_eq!([rig.write(BANK, 63).read(0x8000), rig.read(0xdf42)], [0xff, 9]);
}

#[test]
fn programming_needs_the_keys_and_ultimax_mode_and_only_clears_bits() {
    let mut rig = rig();
    rig.write(BANK, 7);
    assert_eq!(rig.write(0xe123, 0).read(0xe123), 15);
    assert_eq!(command(&mut rig, 0xe000, 0xa0).write(0xe123, 0x35).read(0xe123), 5);
    assert_eq!([rig.write(0xe124, 0).read(0xe124), rig.read(0x8123)], [15, 14]);
    rig.write(CONTROL, 7);
    assert_eq!(command(&mut rig, 0x8000, 0xa0).write(0x8123, 0).read(0x8123), 14);
    assert_eq!(rig.read(0xa123), 5);
}

#[test]
fn erasing_takes_eight_banks_of_one_chip_or_all_of_them() {
    let mut rig = rig();
    erase_sector(rig.write(BANK, 9), 0x8000);
    let banks = [7, 8, 15, 16].map(|bank| [0x9fff, 0xffff].map(|at| rig.write(BANK, bank).read(at)));
    assert_eq!(banks, [[14, 15], [0xff, 17], [0xff, 31], [32, 33]]);

    command(command(&mut rig, 0xe000, 0x80), 0xe000, 0x10);
    let kept = rig.0.cartridge().unwrap().flash().unwrap().into_iter().map(|chip| (chip.bank, chip.address));
    let roml = (1..8).chain(16..20).map(|bank| (bank, 0x8000));
    assert_eq!(Vec::from_iter(kept), Vec::from_iter([(0, 0x8000), (0, 0xa000)].into_iter().chain(roml)));
}

#[test]
fn autoselect_names_the_chip_until_it_is_reset() {
    let mut rig = rig();
    command(rig.write(BANK, 2), 0x8000, 0x90);
    assert_eq!([0x8000, 0x8001, 0xe000].map(|address| rig.read(address)), [0x01, 0xa4, 5]);
    assert_eq!(rig.write(0x8000, 0xf0).read(0x8001), 4);
}
