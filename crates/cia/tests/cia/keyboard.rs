use breadbin_cia::{ControlPort, Joystick, Key, Keyboard, Ports};

use crate::*;

fn holding(keys: &[Key]) -> Keyboard {
    let mut keyboard = Keyboard::default();
    keys.iter().for_each(|&key| keyboard.set_key(key, true));
    keyboard
}

fn pins(keyboard: &Keyboard, writes: &[(u8, u8)]) -> Ports {
    let mut cia = Cia::new(Model::Mos6526, PAL, 50);
    cia.store(writes);
    keyboard.pins(&cia)
}

fn scan_from_a(keyboard: &Keyboard, select: u8) -> u8 {
    pins(keyboard, &[(DDRA, 0xff), (PRA, select)]).b
}

#[test]
fn every_key_is_found_from_either_side() {
    for (code, key) in Key::ALL.into_iter().enumerate() {
        let (a, b) = (!(1 << (code / 8)), !(1 << (code % 8)));
        let keyboard = holding(&[key]);
        assert_eq!(scan_from_a(&keyboard, a), b);
        assert_eq!(scan_from_a(&keyboard, !a), 0xff);
        assert_eq!(pins(&keyboard, &[(DDRB, 0xff), (PRB, b)]).a, a);
    }
    assert_eq!(
        [Key::Return, Key::A, Key::RightShift, Key::Space, Key::RunStop].map(|key| key as u8),
        [1, 10, 52, 60, 63]
    );
}

#[test]
fn three_corners_of_a_rectangle_show_the_fourth() {
    // W and A are on PA1, R and D on PA2; W and R are on PB1, A and D on PB2.
    let mut keyboard = holding(&[Key::W, Key::A, Key::D]);
    assert_eq!(scan_from_a(&keyboard, !0b100), !0b110);
    keyboard.set_key(Key::A, false);
    assert_eq!(scan_from_a(&keyboard, !0b100), !0b100);
    keyboard.release_all();
    assert_eq!(scan_from_a(&keyboard, 0), 0xff);
}

#[test]
fn it_takes_two_keys_to_pull_down_a_high_output_of_port_b() {
    let both_outputs = [(DDRA, 0xff), (DDRB, 0xff), (PRB, 0xff)];
    assert_eq!(pins(&holding(&[Key::A]), &both_outputs).b, 0xff);
    assert_eq!(pins(&holding(&[Key::A, Key::D]), &both_outputs).b, !0b100);
    assert_eq!(pins(&holding(&[Key::A]), &[(DDRA, 0xff), (DDRB, 0xff), (PRA, 0xff)]).a, !0b10);
}

#[test]
fn joysticks_ground_their_lines_and_scan_the_matrix() {
    let mut keyboard = Keyboard::default();
    keyboard.set_joystick(ControlPort::One, Joystick { left: true, fire: true, ..Joystick::default() });
    keyboard.set_joystick(ControlPort::Two, Joystick { up: true, right: true, ..Joystick::default() });
    assert_eq!(pins(&keyboard, &[(DDRA, 0xff), (PRA, 0xff)]), Ports { a: !0b0_1001, b: !0b1_0100 });
    keyboard.set_key(Key::Return, true);
    assert_eq!(scan_from_a(&keyboard, 0xff), !0b1_0110);
}
