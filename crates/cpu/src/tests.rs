use crate::flag::{B, C, D, I, N, V, Z};
use crate::{Bus, Cpu, disassemble};

const START: u16 = 0x0200;
const IRQ_HANDLER: u16 = 0x3000;
const NMI_HANDLER: u16 = 0x4000;

#[derive(Debug, PartialEq, Clone, Copy)]
enum Access {
    R(u16),
    W(u16, u8),
}
use Access::{R, W};

/// RAM that logs each cycle. Cycles count from 1.
struct Probe {
    ram: Vec<u8>,
    log: Vec<Access>,
    irq_from: usize,
    nmi_at: usize,
    /// The cycle in which RDY goes low, for five cycles.
    hold_at: usize,
    held: u32,
}

impl Bus for Probe {
    fn read(&mut self, address: u16) -> u8 {
        self.held = if self.log.len() + 1 == self.hold_at { 5 } else { 0 };
        self.log.extend((0..=self.held).map(|_| R(address)));
        self.ram[usize::from(address)]
    }
    fn write(&mut self, address: u16, value: u8) {
        self.log.push(W(address, value));
        self.ram[usize::from(address)] = value;
    }
    fn interrupt(&self, masked: bool, ago: u32) -> bool {
        let cycle = self.log.len() - ago as usize;
        self.nmi_at <= cycle || !masked && self.irq_from <= cycle
    }
    fn take_nmi(&mut self) -> bool {
        self.nmi_at < self.log.len() && std::mem::replace(&mut self.nmi_at, usize::MAX) > 0
    }
    fn held_cycles(&self) -> u32 {
        self.held
    }
}

fn load(code: &[u8]) -> (Cpu, Probe) {
    let mut ram = vec![0; 0x10000];
    ram[START.into()..][..code.len()].copy_from_slice(code);
    ram[0xfffa..].copy_from_slice(&[0x00, 0x40, 0x00, 0x02, 0x00, 0x30]);
    let never = usize::MAX;
    let mut cpu = Cpu::at(START);
    cpu.set_status(0);
    (cpu, Probe { ram, log: vec![], irq_from: never, nmi_at: never, hold_at: never, held: 0 })
}

fn step(code: &[u8], prepare: impl FnOnce(&mut Cpu, &mut Probe)) -> (Cpu, Probe) {
    let (mut cpu, mut bus) = load(code);
    prepare(&mut cpu, &mut bus);
    cpu.step(&mut bus);
    (cpu, bus)
}

#[test]
fn every_opcode_takes_its_cycles_and_its_bytes() {
    // With all flags clear and no page crossed. A dash is a JAM.
    let table = "76-8335532224466 35-8446624274477 66-8335542224466 25-8446624274477 \
                 66-8335532223466 35-8446624274477 66-8335542225466 25-8446624274477 \
                 2626333322224444 36-6444425255555 2626333322224444 25-5444424244444 \
                 2628335522224466 35-8446624274477 2628335522224466 25-8446624274477";
    for (opcode, cycles) in (0..=255).zip(table.chars().filter(|c| *c != ' ')) {
        let (cpu, bus) = step(&[opcode, 0, 0], |_, _| {});
        let instruction = disassemble(START, [opcode, 0, 0]);
        assert_eq!(cpu.is_jammed(), cycles == '-', "{instruction}");
        assert_eq!(cpu.is_jammed(), instruction.mnemonic() == "JAM");
        if let Some(cycles) = cycles.to_digit(10) {
            assert_eq!(bus.log.len(), cycles as usize, "{instruction}");
            if !["BRK", "JSR", "JMP", "RTS", "RTI"].contains(&instruction.mnemonic()) {
                assert_eq!(usize::from(cpu.pc - START), instruction.size(), "{instruction}");
            }
        }
    }
}

#[test]
fn dummy_accesses_fall_on_their_cycles() {
    let (_, bus) = step(&[0xfe, 0xff, 0x10], |cpu, bus| (cpu.x, bus.ram[0x1101]) = (2, 7)); // INC $10FF,X
    assert_eq!(bus.log, [R(0x200), R(0x201), R(0x202), R(0x1001), R(0x1101), W(0x1101, 7), W(0x1101, 8)]);
    let (_, bus) = step(&[0xa1, 0xfe], |cpu, _| cpu.x = 1); // LDA ($FE,X) wraps in the zero page
    assert_eq!(bus.log, [R(0x200), R(0x201), R(0xfe), R(0xff), R(0), R(0)]);
    let (_, bus) = step(&[0x20, 0x34, 0x12], |_, _| {}); // JSR
    assert_eq!(bus.log, [R(0x200), R(0x201), R(0x1ff), W(0x1ff, 2), W(0x1fe, 2), R(0x202)]);
    let (_, bus) = step(&[0x6c, 0xff, 0x10], |_, _| {}); // JMP ($10FF)
    assert_eq!(bus.log[3..], [R(0x10ff), R(0x1000)]);
    let (_, bus) = step(&[0xd0, 0xf0], |_, _| {}); // BNE to the page before
    assert_eq!(bus.log[2..], [R(0x202), R(0x2f2)]);
}

#[test]
fn decimal_mode_adds_and_subtracts_all_pairs_of_digits() {
    let bcd = |n: i32| (n / 10 * 16 + n % 10) as u8;
    for (a, b, carry) in (0..100).flat_map(|a| (0..200).map(move |b| (a, b / 2, b % 2))) {
        let mut cpu = Cpu::at(0);
        (cpu.a, cpu.p) = (bcd(a), D | carry as u8);
        let mut other = cpu;
        cpu.adc(bcd(b));
        assert_eq!((cpu.a, cpu.is_set(C)), (bcd((a + b + carry) % 100), a + b + carry > 99));
        other.sbc(bcd(b));
        assert_eq!((other.a, other.is_set(C)), (bcd((a - b - 1 + carry).rem_euclid(100)), a + carry > b));
    }
}

#[test]
fn decimal_flags_are_the_nmos_ones() {
    let (cpu, _) = step(&[0x69, 0x01], |cpu, _| (cpu.a, cpu.p) = (0x99, D));
    assert_eq!((cpu.a, cpu.p & (N | V | Z | C)), (0, N | C));
}

#[test]
fn an_interrupt_must_come_before_the_last_cycle() {
    let taken = |code: &[u8], cycle| step(code, |_, bus| bus.irq_from = cycle).0.interrupt_pending();
    assert!(taken(&[0xad, 0, 0], 3) && !taken(&[0xad, 0, 0], 4));
    assert!(taken(&[0xd0, 0], 1) && !taken(&[0xd0, 0], 2), "a taken branch polls early");
    assert!(taken(&[0xd0, 0xf0], 3), "unless it crosses a page");
}

#[test]
fn changes_to_the_i_flag_come_after_the_poll_except_in_rti() {
    let taken = |opcode, status, hold_at| {
        let prepare =
            |cpu: &mut Cpu, bus: &mut Probe| (cpu.p, bus.irq_from, bus.hold_at) = (status, 1, hold_at);
        step(&[opcode], prepare).0.interrupt_pending()
    };
    assert!(taken(0x78, 0, 0), "SEI");
    assert!(!taken(0x58, I, 0), "CLI");
    assert!(taken(0x58, I, 2), "CLI held by RDY");
    assert!(!taken(0x28, I, 0), "PLP");
    assert!(taken(0x40, I, 0), "RTI");
    assert!(!step(&[0x78], |_, bus| (bus.irq_from, bus.hold_at) = (3, 2)).0.interrupt_pending(), "SEI held");
}

#[test]
fn an_early_nmi_takes_over_brk() {
    let (cpu, bus) = step(&[0x00], |_, bus| bus.nmi_at = 4);
    assert_eq!((cpu.pc, bus.ram[0x1fd] & B), (NMI_HANDLER, B));
    let (cpu, _) = step(&[0x00], |_, bus| bus.nmi_at = 5);
    assert_eq!((cpu.pc, cpu.interrupt_pending()), (IRQ_HANDLER, false));
}

#[test]
fn rdy_changes_the_unstable_opcodes() {
    let shx = |low, hold_at| {
        let prepare = |cpu: &mut Cpu, bus: &mut Probe| (cpu.x, cpu.y, bus.hold_at) = (0x0f, 1, hold_at);
        *step(&[0x9e, low, 0x12], prepare).1.log.last().unwrap()
    };
    assert_eq!([shx(0, 0), shx(0, 4), shx(0xff, 0)], [W(0x1201, 0x03), W(0x1201, 0x0f), W(0x0300, 0x03)]);
    let ane = |hold_at| step(&[0x8b, 0xff], |cpu, bus| (cpu.x, bus.hold_at) = (0xff, hold_at)).0.a;
    assert_eq!([ane(0), ane(2)], [0xef, 0xee]);
}

#[test]
fn only_reset_ends_a_jam() {
    let (mut cpu, mut bus) = step(&[0x02], |_, bus| bus.nmi_at = 1);
    cpu.step(&mut bus);
    assert!(cpu.is_jammed());
    cpu.reset();
    bus.log.clear();
    cpu.step(&mut bus);
    assert_eq!((cpu.pc, cpu.sp, bus.log.len(), cpu.is_jammed()), (START, 0xfc, 7, false));
}

#[test]
fn the_disassembler_knows_each_mode() {
    let text = |opcode| disassemble(0x1000, [opcode, 0x34, 0x12]).to_string();
    let opcodes = [0x0a, 0xa2, 0xa5, 0x95, 0xb6, 0x20, 0x9c, 0xbf, 0x81, 0xb3, 0x6c, 0x10];
    let expected = "ASL|LDX #$34|LDA $34|STA $34,X|LDX $34,Y|JSR $1234|SHY $1234,X|LAX $1234,Y|\
                    STA ($34,X)|LAX ($34),Y|JMP ($1234)|BPL $1036";
    assert_eq!(opcodes.map(text).join("|"), expected);
}
