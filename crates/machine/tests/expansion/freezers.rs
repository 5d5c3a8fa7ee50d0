//! The Action Replay and its descendants.

use breadbin_machine::{Cartridge, Chip, Header, VicModel};

use crate::{BASIC, CODE, KERNAL, OPEN, PAGE, RAM, Rig, numbered};

const ACTION_REPLAY: u16 = 1;
const ATOMIC_POWER: u16 = 9;
const RETRO_REPLAY: u16 = 36;
const CONTROL: u16 = 0xde00;
const EXTENDED: u16 = 0xde01;

#[test]
fn all_switch_banks_and_ram_until_they_are_disabled() {
    for hardware in [ACTION_REPLAY, ATOMIC_POWER, RETRO_REPLAY] {
        let mut rig = Rig::with_cartridge(hardware, 4, PAGE);
        assert_eq!((rig.write(CONTROL, 0x10).map(), rig.read(0xdf00)), ([2, BASIC, KERNAL], 2));
        assert_eq!(rig.write(CONTROL, 0x1b).read(0xe000), 3);
        rig.write(CONTROL, 0x23).write(0x9f01, 7).write(0xdf02, 8).write(CONTROL, 0x20);
        assert_eq!([rig.read(0xdf01), rig.read(0x9f02), rig.0.ram()[0x9f01]], [7, 8, RAM]);
        assert_eq!(rig.write(CONTROL, 0x04).write(CONTROL, 0).map(), [RAM, BASIC, KERNAL]);
        assert_eq!(rig.read(0xdf01), OPEN);
        assert_eq!(rig.reset().write(CONTROL, 0x20).read(0x9f01), 7, "RAM outlives a reset");
    }
}

#[test]
fn they_differ_with_ram_selected_and_both_lines_released() {
    let seen = |hardware, revision| {
        let cartridge = numbered(Header { hardware, revision, ..Header::default() }, 0..4, PAGE);
        let mut rig = Rig::new(VicModel::Mos6569, Some(cartridge), None);
        rig.write(CONTROL, 0x23).write(0x8000, 0x01).write(CONTROL, 0x2a).write(0xa001, 9);
        [rig.read(0x8000), rig.read(0xa001), rig.0.ram()[0xa001]]
    };
    assert_eq!(seen(ACTION_REPLAY, 0), [RAM | 0x01, BASIC, 9]);
    assert_eq!(seen(RETRO_REPLAY, 0), [RAM, BASIC, 9]);
    assert_eq!([seen(ATOMIC_POWER, 0), seen(RETRO_REPLAY, 1)], [[1, 9, RAM]; 2]);
}

#[test]
fn a_read_loads_the_action_replays_register_from_the_open_bus() {
    let mut rig = Rig::with_cartridge(ACTION_REPLAY, 4, PAGE);
    rig.0.write_ram(0x3f00, &[0x18; 0x100]);
    rig.read(CONTROL);
    assert_eq!(rig.read(0x8000), 3);
}

#[test]
fn the_retro_replays_options_are_written_once() {
    let mut rig = Rig::with_cartridge(RETRO_REPLAY, 8, PAGE);
    rig.write(EXTENDED, 0x46).write(EXTENDED, 0x88);
    assert_eq!([CONTROL, 0xde02, 0xdf02, 0x8000].map(|address| rig.read(address)), [0xca, 5, OPEN, 5]);
    assert!(!rig.0.freeze());
    assert!(rig.reset().0.freeze());
}

#[test]
fn the_retro_replays_window_is_banked_only_if_allowed() {
    let seen = |options| {
        let mut rig = Rig::with_cartridge(RETRO_REPLAY, 8, PAGE);
        rig.write(EXTENDED, options).write(CONTROL, 0x23).write(0x9f00, 10);
        rig.write(CONTROL, 0x33).write(0x9f00, 12).read(0xdf00)
    };
    assert_eq!([seen(0x00), seen(0x02)], [10, 12]);
}

#[test]
fn the_retro_replays_ultimax_mode_misses_the_first_half_of_a_cycle() {
    // The open bus holds the VIC's idle fetch from $3FFF.
    let seen = |hardware| Rig::with_cartridge(hardware, 4, PAGE).write(CONTROL, 0x1b).read(0x4000);
    assert_eq!([seen(ACTION_REPLAY), seen(RETRO_REPLAY)], [3, RAM]);
}

#[test]
fn freezing_enters_the_cartridges_nmi_handler_and_holds_nmi_until_it_is_ended() {
    // The handler counts its calls in X.
    let mut rom = [0; PAGE];
    rom[..4].copy_from_slice(&[0xe8, 0x4c, 0x01, 0xe0]);
    rom[PAGE - 6..][..2].copy_from_slice(&[0x00, 0xe0]);
    for hardware in [ACTION_REPLAY, ATOMIC_POWER, RETRO_REPLAY] {
        let chips = [Chip { bank: 0, address: 0x8000, data: &rom }];
        let cartridge = Cartridge::new(Header { hardware, ..Header::default() }, chips).unwrap();
        let mut rig = Rig::new(VicModel::Mos6569, Some(cartridge), None);
        rig.write(CONTROL, 0x1c).run("ldx #$ff; txs; inx");
        rig.enter("jmp *");

        assert!(rig.0.freeze());
        rig.0.run(rig.0.clock() + 100);
        rig.0.set_restore(true);
        rig.0.run(rig.0.clock() + 100);
        assert_eq!((rig.0.cpu().pc, rig.0.cpu().x), (0xe001, 1));
        assert_eq!(rig.0.ram()[0x1fe..0x200], CODE.to_le_bytes());

        assert_eq!(rig.write(CONTROL, 0x00).read(0xe000), 0xe8);
        assert_eq!(rig.write(CONTROL, 0x40).map(), [0xe8, BASIC, KERNAL]);
    }
}

#[test]
fn other_cartridges_have_no_freeze_button() {
    assert!(!Rig::with_cartridge(19, 4, PAGE).0.freeze());
}
