//! The REU's registers and memory.

use breadbin_machine::{ReuSize, VicModel};

use crate::{KERNAL, RAM, Rig};

pub const STATUS: u16 = 0xdf00;
pub const COMMAND: u16 = 0xdf01;
pub const ADDRESS_CONTROL: u16 = 0xdf0a;
pub const STASH: u8 = 0x90;
pub const FETCH: u8 = 0x91;
pub const SWAP: u8 = 0x92;
pub const VERIFY: u8 = 0x93;
pub const FIX_C64: u8 = 0x80;
const AUTOLOAD: u8 = 0x20;
const IGNORE_FF00: u8 = 0x10;

impl Rig {
    pub fn with_reu(kib: u32) -> Self {
        Self::new(VicModel::Mos6569, None, Some(kib))
    }

    /// Sets the counters.
    pub fn aim(&mut self, c64: u16, reu: u32, length: u16) -> &mut Self {
        let bytes = [&c64.to_le_bytes(), &reu.to_le_bytes()[..3], &length.to_le_bytes()].concat();
        (0xdf02..).zip(bytes).for_each(|(register, byte)| self.0.poke(register, byte));
        self
    }

    pub fn stash(&mut self, reu: u32, bytes: &[u8]) -> &mut Self {
        self.0.write_ram(0x1000, bytes);
        self.aim(0x1000, reu, bytes.len() as u16).write(COMMAND, STASH)
    }

    pub fn fetch(&mut self, reu: u32, length: u16) -> Vec<u8> {
        self.aim(0x2000, reu, length).write(COMMAND, FETCH);
        self.0.ram()[0x2000..][..length.into()].to_vec()
    }

    fn registers(&self) -> [u8; 12] {
        std::array::from_fn(|register| self.0.peek(STATUS + register as u16))
    }
}

#[test]
fn only_real_sizes_exist() {
    let sizes = [0, 64, 128, 384, 16384, 32768, u32::MAX].map(|kib| ReuSize::from_kib(kib).is_some());
    assert_eq!(sizes, [false, false, true, false, true, false, false]);
}

#[test]
fn the_registers_start_as_the_chips_do_and_repeat() {
    let mut rig = Rig::with_reu(512);
    assert_eq!(rig.registers(), [0x10, 0x10, 0, 0, 0, 0, 0xf8, 0xff, 0xff, 0x1f, 0x3f, 0xff]);
    assert_eq!(rig.write(0xdf22, 7).read(0xdfe2), 7);
    assert_eq!(rig.reset().read(0xdf02), 0);
    assert_eq!(Rig::with_reu(128).read(STATUS), 0);
}

#[test]
fn a_transfer_leaves_the_counters_at_its_end_unless_autoload_is_set() {
    let mut rig = Rig::with_reu(512);
    rig.stash(0x1fffe, b"abcd");
    assert_eq!(rig.registers()[..9], [0x50, 0x10, 0x04, 0x10, 0x02, 0x00, 0xfa, 1, 0]);
    assert_eq!(&rig.0.reu_ram().unwrap()[0x1fffe..][..4], b"abcd");
    assert_eq!([rig.read(STATUS), rig.read(STATUS)], [0x50, 0x10]);
    assert_eq!(rig.write(0xdf04, 0x11).read(0xdf05), 0xff, "one half's write reloads the other");

    rig.aim(0x3000, 0x1fffe, 4).write(COMMAND, SWAP | AUTOLOAD);
    assert_eq!(rig.registers()[1..9], [0x32, 0x00, 0x30, 0xfe, 0xff, 0xf9, 4, 0]);
    assert_eq!(&rig.0.ram()[0x3000..0x3004], b"abcd");
    assert_eq!(rig.fetch(0x1fffe, 4), [RAM; 4]);
}

#[test]
fn either_address_can_be_fixed() {
    let mut rig = Rig::with_reu(512);
    rig.stash(0, b"abc");
    assert_eq!(rig.write(ADDRESS_CONTROL, FIX_C64).fetch(0, 3), [b'c', RAM, RAM]);
    assert_eq!(rig.write(ADDRESS_CONTROL, 0x40).fetch(1, 3), b"bbb");
}

#[test]
fn verify_stops_after_a_mismatch() {
    let outcome = |c64: &[u8]| {
        let mut rig = Rig::with_reu(512);
        rig.stash(0, b"abcd").read(STATUS);
        rig.0.write_ram(0x1000, c64);
        let cycles = rig.aim(0x1000, 0, 4).run(&format!("lda #{VERIFY}; sta {COMMAND}")) - 6;
        (rig.read(STATUS), rig.read(0xdf02), cycles)
    };
    assert_eq!(outcome(b"abcd"), (0x50, 4, 4));
    assert_eq!(outcome(b"Xbcd"), (0x30, 1, 2));
    assert_eq!(outcome(b"abXd"), (0x70, 3, 4));
    assert_eq!(outcome(b"abXX"), (0x30, 3, 4));
    assert_eq!(outcome(b"abcX"), (0x70, 4, 4));
}

#[test]
fn each_size_repeats_or_floats_beyond_its_memory() {
    let seen = |kib, bank: u32| Rig::with_reu(kib).stash(0, b"a").stash(bank << 16, b"b").fetch(0, 1)[0];
    assert_eq!([seen(128, 2), seen(256, 8), seen(512, 8), seen(2048, 32)], [b'b'; 4]);
    assert_eq!([seen(128, 1), seen(256, 4), seen(2048, 16), seen(16384, 128)], [b'a'; 4]);

    let mut rig = Rig::with_reu(256);
    assert_eq!(rig.stash(0, b"xyz").fetch(0x40000, 2), b"zz", "empty sockets give the last byte written");
    rig.fetch(0, 1);
    assert_eq!(rig.fetch(0x40000, 1), b"y", "or the one read ahead");
    assert_eq!(Rig::with_reu(1024).stash(0xfffff, b"ab").fetch(0x80000, 1), b"b", "the counter has 19 bits");
}

#[test]
fn a_write_to_ff00_starts_a_waiting_transfer_once() {
    let mut rig = Rig::with_reu(512);
    rig.stash(0, b"ab").aim(0xd000, 0, 1).write(COMMAND, FETCH & !IGNORE_FF00);
    rig.write(1, 0).write(0, 7).write(0xff01, 0);
    assert_eq!(rig.read(0xd000), RAM);
    assert_eq!(rig.write(0xff00, 0).write(0xff00, 0).0.ram()[0xd000..0xd002], [b'a', RAM]);
}

#[test]
fn the_second_write_of_inc_is_lost_to_the_transfer() {
    let mut rig = Rig::with_reu(512);
    rig.aim(0x1000, 0, 10).write(COMMAND, STASH & !IGNORE_FF00);
    assert_eq!((rig.run("inc $ff00"), rig.0.ram()[0xff00]), (5 + 10, KERNAL));
}

#[test]
fn the_reu_finds_ram_under_the_cpus_port_and_cannot_reach_itself() {
    let mut rig = Rig::with_reu(512);
    rig.stash(0, &[FETCH; 2]).aim(0, 0, 2).write(COMMAND, FETCH);
    assert_eq!((&rig.0.ram()[..2], rig.0.peek(0)), (&[FETCH; 2][..], 0));
    rig.aim(COMMAND, 0, 2).write(COMMAND, FETCH);
    assert_eq!(rig.registers()[1..4], [0x11, 0x03, 0xdf]);
}

#[test]
fn the_end_of_a_block_interrupts_until_the_status_is_read() {
    let interrupts = |rig: &mut Rig| {
        let mut copy = Rig(rig.0.clone());
        copy.enter("cli; nop");
        copy.0.run(copy.0.clock() + 4);
        copy.0.cpu().interrupt_pending()
    };
    let mut rig = Rig::with_reu(512);
    assert!(!interrupts(rig.write(0xdf09, 0xa0).stash(0, b"a")));
    assert!(interrupts(rig.write(0xdf09, 0xc0)));
    assert_eq!(rig.read(STATUS), 0xd0);
    assert!(!interrupts(&mut rig));
    assert!(interrupts(rig.stash(0, b"a")));
}
