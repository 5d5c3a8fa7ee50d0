//! The ADSR envelope: a rate counter, a divider that bends decay and release, and an 8-bit up/down counter.
//!
//! The gate reaches the parts at different times. Counted from the cycle of the write:
//!
//! | cycle | what sees the gate |
//! |---|---|
//! | 1 | the choice between the decay and release rates, so a note starts with one cycle at the decay rate |
//! | 2 | the attack flag, which selects the attack rate and bypasses the divider |
//! | 4 | the counter's direction, and the latch that freezes it at zero |

use serde::{Deserialize, Serialize};

/// Cycles between ticks, for each value of an attack, decay or release nibble.
const RATE_PERIODS: [u16; 16] =
    [9, 32, 63, 95, 149, 220, 267, 313, 392, 977, 1954, 3126, 3907, 11720, 19532, 31251];

/// The rate counter is a 15-bit LFSR that is compared for equality. Given a period that it has already
/// passed, it has to go all the way round: the "ADSR delay bug".
const RATE_COUNTER_STATES: u32 = (1 << 15) - 1;

/// Cycles from a tick until the level moves, past the divider and through it.
const DIRECT_DELAY: u8 = 3;
const DIVIDED_DELAY: u8 = 4;

const LARGEST_DIVISOR: u8 = 30;

/// Bits of `Envelope::gates`. Each stage is followed by its value one cycle earlier.
const RATE_STAGE: u8 = 1 << 0;
const ATTACK_STAGE: u8 = 1 << 1;
const DIRECTION_STAGE: u8 = 1 << 3;
const ALL_STAGES: u8 = 0x1F;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Envelope {
    pub attack_decay: u8,
    pub sustain_release: u8,
    pub gate: bool,
    /// The gate in the last five cycles, newest in bit 0.
    gates: u8,
    attacking: bool,
    counts_up: bool,
    frozen: bool,
    level: u8,
    /// Cycles since the last tick.
    rate_counter: u16,
    /// The rate counter has reached its period: the next cycle is a tick.
    matched: bool,
    divider: u8,
    divisor: u8,
    /// The value of the rate counter at which the level will move, or 0 if no move is under way.
    moves_at: u8,
}

impl Default for Envelope {
    fn default() -> Envelope {
        Envelope {
            attack_decay: 0,
            sustain_release: 0,
            gate: false,
            gates: 0,
            attacking: false,
            counts_up: false,
            frozen: true,
            level: 0,
            rate_counter: 0,
            matched: false,
            divider: 0,
            divisor: 1,
            moves_at: 0,
        }
    }
}

impl Envelope {
    pub fn is_valid(&self) -> bool {
        let moving = self.rate_counter < u16::from(self.moves_at) && self.divider == 0 && !self.matched;
        u32::from(self.rate_counter) < RATE_COUNTER_STATES
            && self.divider < self.divisor
            && self.divisor <= LARGEST_DIVISOR
            && (self.moves_at == 0 || moving && self.moves_at <= DIVIDED_DELAY)
    }

    pub fn level(&self) -> u8 {
        self.level
    }

    /// Whether the level stays at zero until the next write.
    pub fn is_silent(&self) -> bool {
        self.level == 0 && self.quiet_cycles() == u32::MAX
    }

    pub fn step(&mut self) {
        self.gates = (self.gates << 1 | u8::from(self.gate)) & ALL_STAGES;
        if let Some(gate) = self.edge_at(ATTACK_STAGE) {
            self.attacking = gate;
        }
        if let Some(gate) = self.edge_at(DIRECTION_STAGE) {
            self.counts_up = gate && self.attacking;
            self.frozen &= !gate;
        }

        if self.matched {
            self.tick(1);
            self.rate_counter = 0;
        } else {
            self.count(1);
        }
        self.matched = self.rate_counter + 1 == self.period();

        if self.moves_at != 0 && self.rate_counter == u16::from(self.moves_at) {
            self.moves_at = 0;
            self.move_level();
        }
    }

    /// Runs `cycles` cycles, and reports each stretch of them as (length, level).
    #[inline]
    pub fn run(&mut self, mut cycles: u32, mut stretch: impl FnMut(u32, u8)) {
        while cycles > 0 {
            let mut length = self.quiet_cycles().min(cycles);
            if length > 0 {
                self.skip(length);
            } else {
                self.step();
                length = 1;
            }
            stretch(length, self.level);
            cycles -= length;
        }
    }

    /// The gate's new value, if a change has just reached this stage.
    fn edge_at(&self, stage: u8) -> Option<bool> {
        ((self.gates ^ self.gates >> 1) & stage != 0).then_some(self.gates & stage != 0)
    }

    fn period(&self) -> u16 {
        let nibble = if self.attacking {
            self.attack_decay >> 4
        } else if self.gates & RATE_STAGE != 0 {
            self.attack_decay & 0x0F
        } else {
            self.sustain_release & 0x0F
        };
        RATE_PERIODS[usize::from(nibble)]
    }

    /// The comparison is for equality, so raising the sustain level above the present one ends the sustain.
    fn sustains(&self) -> bool {
        !self.attacking && self.gates & ATTACK_STAGE != 0 && self.level == (self.sustain_release >> 4) * 0x11
    }

    fn delay(&self) -> u8 {
        if self.attacking || self.divisor == 1 { DIRECT_DELAY } else { DIVIDED_DELAY }
    }

    fn count(&mut self, cycles: u32) {
        self.rate_counter = ((u32::from(self.rate_counter) + cycles) % RATE_COUNTER_STATES) as u16;
    }

    /// Clocks the divider; if the last of the ticks gets through, sets a move under way.
    fn tick(&mut self, ticks: u32) {
        self.divider = if self.attacking {
            0
        } else {
            ((u32::from(self.divider) + ticks) % u32::from(self.divisor)) as u8
        };
        self.moves_at = if self.divider == 0 && !self.sustains() { self.delay() } else { 0 };
    }

    fn move_level(&mut self) {
        if self.frozen {
            return;
        }
        // The counter wraps: a gate that flickers at either end flips the level to the other end.
        self.level = if self.counts_up { self.level.wrapping_add(1) } else { self.level.wrapping_sub(1) };
        self.frozen = self.level == 0;
        if self.level == 0xFF && self.counts_up {
            self.attacking = false;
            self.counts_up = false;
        }
        // The divisor is latched as these levels go by, in either direction.
        self.divisor = match self.level {
            0xFF | 0x00 => 1,
            0x5D => 2,
            0x36 => 4,
            0x1A => 8,
            0x0E => 16,
            0x06 => LARGEST_DIVISOR,
            _ => self.divisor,
        };
    }

    fn cycles_to_tick(&self) -> u32 {
        if self.matched {
            return 1;
        }
        let (period, counter) = (u32::from(self.period()), u32::from(self.rate_counter));
        if counter + 1 < period { period - counter } else { period + RATE_COUNTER_STATES - counter }
    }

    /// How many further cycles are certain to leave the level and the gate's stages alone.
    #[inline]
    fn quiet_cycles(&self) -> u32 {
        if self.gates != if self.gate { ALL_STAGES } else { 0 } {
            0
        } else if self.frozen {
            u32::MAX
        } else if self.moves_at != 0 {
            u32::from(self.moves_at) - u32::from(self.rate_counter) - 1
        } else if self.sustains() {
            u32::MAX
        } else {
            let more_ticks = if self.attacking { 0 } else { self.divisor - self.divider - 1 };
            self.cycles_to_tick() + u32::from(more_ticks) * u32::from(self.period()) + u32::from(self.delay())
                - 1
        }
    }

    /// Jumps over at least one and at most `quiet_cycles` cycles.
    #[inline]
    fn skip(&mut self, cycles: u32) {
        let period = u32::from(self.period());
        let since_tick = match cycles.checked_sub(self.cycles_to_tick()) {
            Some(rest) => {
                self.tick(1 + rest / period);
                self.rate_counter = (rest % period) as u16;
                rest % period
            }
            None => {
                let before = u32::from(self.rate_counter);
                self.count(cycles);
                before + cycles
            }
        };
        if since_tick >= u32::from(self.moves_at) {
            self.moves_at = 0;
        }
        self.matched = u32::from(self.rate_counter) + 1 == period;
    }
}
