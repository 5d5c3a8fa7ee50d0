//! The host's key events.

#[cfg(all(unix, not(target_os = "macos")))]
mod x11;

use std::cell::RefCell;
use std::rc::Rc;

use minifb::{InputCallback, Window};

/// A key of the host. One that types a character is named after what a US keyboard has in its place.
pub(crate) use minifb::Key as Place;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Input {
    /// A key went down or repeats, with the character that the host's layout gives it.
    Down(Place, Option<char>),
    Up(Place),
    /// Keys that are down now will be released in another window.
    FocusLost,
}

pub(crate) trait InputSource {
    /// The events since the last call. `Window::update` must have run in between.
    fn poll(&mut self, window: &mut Window) -> Vec<Input>;
}

pub(crate) fn listen(window: &mut Window) -> Box<dyn InputSource> {
    #[cfg(all(unix, not(target_os = "macos")))]
    if let Ok(source) = x11::X11::listen(window) {
        return Box::new(source);
    }
    let events = Events::default();
    window.set_input_callback(Box::new(events.clone()));
    Box::new(Callbacks { events, was_active: false })
}

/// minifb's own events, which on Windows and macOS give every key's place, followed by its character.
struct Callbacks {
    events: Events,
    was_active: bool,
}

#[derive(Clone, Default)]
struct Events(Rc<RefCell<Vec<Input>>>);

impl InputCallback for Events {
    fn add_char(&mut self, code: u32) {
        if let Some(Input::Down(_, symbol @ None)) = self.0.borrow_mut().last_mut() {
            *symbol = char::from_u32(code).filter(|character| !character.is_control());
        }
    }

    fn set_key_state(&mut self, place: Place, down: bool) {
        self.0.borrow_mut().push(if down { Input::Down(place, None) } else { Input::Up(place) });
    }
}

impl InputSource for Callbacks {
    fn poll(&mut self, window: &mut Window) -> Vec<Input> {
        let mut events = self.events.0.take();
        let is_active = window.is_active();
        if std::mem::replace(&mut self.was_active, is_active) && !is_active {
            events.push(Input::FocusLost);
        }
        events
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_joins_the_key_that_typed_it() {
        let mut events = Events::default();
        events.set_key_state(Place::Y, true);
        events.add_char('z'.into());
        events.set_key_state(Place::Enter, true);
        events.add_char('\r'.into());
        events.set_key_state(Place::Y, false);
        let expected =
            [Input::Down(Place::Y, Some('z')), Input::Down(Place::Enter, None), Input::Up(Place::Y)];
        assert_eq!(events.0.take(), expected);
    }
}
