use crate::*;

const FIFTY_HZ: u8 = 0x80;
const SET_ALARM: u8 = 0x80;
const ALARM_FLAG: u8 = 0x04;
/// A little over five pulses of the mains.
const TENTH: u64 = PAL as u64 / 10 + 50;
const REGISTERS: [u8; 4] = [TOD_HR, TOD_MIN, TOD_SEC, TOD_10THS];

/// Times are written 0xHH_MM_SS_0T.
fn set(cia: &mut Cia, time: u32) {
    cia.store(&Vec::from_iter(REGISTERS.into_iter().zip(time.to_be_bytes())));
}

fn get(cia: &mut Cia) -> u32 {
    u32::from_be_bytes(REGISTERS.map(|register| cia.load(register)))
}

fn running_from(time: u32) -> Cia {
    let mut cia = Cia::new(Model::Mos6526, PAL, 50);
    cia.store(&[(CRA, FIFTY_HZ)]);
    set(&mut cia, time);
    cia
}

#[test]
fn digits_carry_on_their_last_value_only() {
    for (written, next) in [
        (0x01_00_00_09, 0x01_00_01_00),
        (0x09_59_59_09, 0x10_00_00_00),
        (0x11_59_59_09, 0x92_00_00_00),
        (0x91_59_59_09, 0x12_00_00_00),
        // Writing 12 flips AM and PM.
        (0x12_59_59_09, 0x81_00_00_00),
        (0x01_00_00_0f, 0x01_00_00_00),
        (0x01_00_79_09, 0x01_00_00_00),
        (0x01_0a_59_09, 0x01_0b_00_00),
        (0x19_59_59_09, 0x1a_00_00_00),
        (0x1f_59_59_09, 0x10_00_00_00),
    ] {
        let mut cia = running_from(written);
        cia.advance(TENTH);
        assert_eq!(get(&mut cia), next, "after {written:08x}");
    }
}

#[test]
fn keeps_time_only_when_set_for_the_right_mains() {
    for (control, expected) in [(FIFTY_HZ, 0x02_00_00_00), (0, 0x01_50_00_00)] {
        let mut cia = running_from(0x01_00_00_00);
        cia.store(&[(CRA, control)]);
        cia.advance(3600 * u64::from(PAL) + TENTH / 10);
        assert_eq!(get(&mut cia), expected);
    }
}

#[test]
fn writing_the_hours_stops_it_until_the_tenths_are_written() {
    let mut cia = running_from(0x01_00_00_00);
    cia.advance(TENTH * 4 / 5);
    cia.store(&[(TOD_HR, 0x03), (TOD_SEC, 0x30)]);
    cia.advance(TENTH * 5);
    assert_eq!(get(&mut cia), 0x03_00_30_00);
    cia.store(&[(TOD_10THS, 5)]);
    cia.advance(TENTH * 4 / 5);
    assert_eq!(cia.load(TOD_10THS), 5, "the divider starts afresh");
    cia.advance(TENTH / 5);
    assert_eq!(cia.load(TOD_10THS), 6);
}

#[test]
fn reading_the_hours_freezes_what_is_read_until_the_tenths_are() {
    let mut cia = running_from(0x01_00_00_00);
    cia.load(TOD_HR);
    cia.advance(TENTH * 12);
    assert_eq!(get(&mut cia), 0x01_00_00_00);
    assert_eq!(get(&mut cia), 0x01_00_01_02);
}

#[test]
fn the_alarm_fires_once_when_the_times_become_equal() {
    let mut cia = running_from(0x01_00_00_00);
    cia.store(&[(CRB, SET_ALARM), (ICR, 0x80 | ALARM_FLAG)]);
    set(&mut cia, 0x01_00_00_02);
    cia.advance(2);
    assert_eq!(cia.load(ICR), 0x80 | ALARM_FLAG, "the alarm passed through the time as it was written");
    cia.advance(TENTH);
    assert!(!cia.irq());
    cia.advance(TENTH);
    assert_eq!(cia.load(ICR), 0x80 | ALARM_FLAG);
    cia.store(&[(TOD_10THS, 2)]);
    cia.advance(TENTH);
    assert_eq!(cia.load(ICR), 0);
}

#[test]
fn the_mains_strays_a_little_and_makes_up_for_it() {
    let mut cia = running_from(0x01_00_00_00);
    cia.store(&[(ICR, 0x80 | ALARM_FLAG)]);
    // With the alarm enabled, the quiet lasts until the next pulse.
    let mut period = || {
        let cycles = cia.quiet_cycles() + 1;
        cia.advance(cycles);
        cycles
    };
    period();
    let periods: Vec<u64> = (0..3000).map(|_| period()).collect();
    let (shortest, longest) = (periods.iter().min().unwrap(), periods.iter().max().unwrap());
    assert_eq!((*shortest, *longest), (19_697, 19_713), "50.02 Hz and 49.98 Hz");
    assert_eq!(periods.iter().sum::<u64>(), 60 * u64::from(PAL));
}
