use crate::*;

const SERIAL_FLAG: u8 = 0x08;

/// Timer A underflows in cycles 10, 20 and so on, and a byte has just been written.
fn sending(model: Model) -> Cia {
    let mut cia = with_latches(model, 9, 100);
    cia.store(&[(CRB, COUNT_CNT | START), (CRA, SERIAL_OUT | START), (SDR, 0x55)]);
    cia
}

/// The cycles, of the next 1000, in which the serial flag comes up.
fn flags(cia: &mut Cia) -> Vec<u32> {
    let mut seen: Vec<u32> = (1..=1000).filter(|_| cia.load(ICR) & SERIAL_FLAG != 0).collect();
    // The 8521 shows a flag to two reads in a row.
    seen.dedup_by(|later, earlier| *later == *earlier + 1);
    seen
}

#[test]
fn the_flag_comes_four_cycles_after_the_fifteenth_underflow() {
    for model in MODELS {
        let mut cia = sending(model);
        assert_eq!(flags(&mut cia), [154]);
        assert_eq!(cia.load(SDR), 0x55);
        assert_eq!(cia.load(TB_LO), 100 - 8, "timer B counts a pulse on CNT for each bit");
    }
}

#[test]
fn a_second_byte_follows_without_a_gap() {
    let mut cia = sending(Model::Mos8521);
    cia.advance(3);
    cia.store(&[(SDR, 0xaa)]);
    assert_eq!(flags(&mut cia), [154 - 4, 314 - 4]);
}

#[test]
fn two_more_bytes_fit_as_soon_as_the_flag_is_set() {
    let mut cia = sending(Model::Mos8521);
    cia.advance(153);
    cia.load(ICR);
    cia.store(&[(SDR, 0xaa)]);
    cia.advance(2);
    cia.store(&[(SDR, 0x55)]);
    assert_eq!(flags(&mut cia), [314 - 158, 474 - 158]);
}

#[test]
fn nothing_is_sent_in_input_mode_or_with_a_latch_of_zero() {
    for (latch, control) in [(9, START), (0, SERIAL_OUT | START)] {
        let mut cia = with_latches(Model::Mos6526, latch, 0);
        cia.store(&[(CRA, control), (SDR, 0x55)]);
        assert_eq!(flags(&mut cia), []);
    }
}

#[test]
fn a_byte_cut_short_in_mid_bit_is_flagged_on_return_to_output_mode() {
    let flagged = |model| -> Vec<u64> {
        let cut_in = |&cycle: &u64| {
            let mut cia = sending(model);
            cia.advance(cycle - 1);
            cia.store(&[(CRA, 0), (CRA, SERIAL_OUT)]);
            !flags(&mut cia).is_empty()
        };
        (1..30).filter(cut_in).collect()
    };
    assert_eq!(flagged(Model::Mos6526), Vec::from_iter(11..24));
    assert_eq!(flagged(Model::Mos8521), Vec::from_iter([11].into_iter().chain(13..24)));
}
