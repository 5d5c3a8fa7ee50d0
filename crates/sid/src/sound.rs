//! The analogue half, which exists only while someone listens.
//!
//! Every voice is worked out for every cycle and added to one of two buses, direct or filtered. The buses are
//! low-passed and cut to an eighth of the rate, go through the filter, and are resampled to the listener's
//! rate. Each stage keeps only the input that it still needs, so it does not matter how time is cut up.

use std::fmt;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::dac::Dacs;
use crate::filter::{BLOCK, FRACTION, Filter, FilterRegisters, Response, Route, Settings};
use crate::resampler::{Kernel, Resampler};
use crate::vector::dot_product;
use crate::{Model, SOURCE, Voice};

/// The clock rates for which the filter is stable and the resampler's sums fit.
pub(crate) const CLOCKS: RangeInclusive<u32> = 800_000..=1_250_000;

/// The most cycles rendered at once: few enough for the buffers to stay in the nearest cache.
const CHUNK: u32 = 1016;

/// Three moving averages of a block's length, one after the other. They have a triple zero at every
/// frequency that cutting the rate would fold down to 0 Hz.
const DECIMATOR: [[i16; BLOCK]; 3] =
    [[0, 1, 3, 6, 10, 15, 21, 28], [36, 42, 46, 48, 48, 46, 42, 36], [28, 21, 15, 10, 6, 3, 1, 0]];
const DECIMATOR_BITS: u32 = 9;
const OVERLAP: usize = (DECIMATOR.len() - 1) * BLOCK;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sound {
    cycles_per_second: u32,
    /// For each `Route`, a value a cycle: between calls, `OVERLAP` old ones and an unfinished block.
    buses: [Vec<i16>; 2],
    /// The volume summed over the unfinished block, less what the present volume would have given.
    volume_excess: i16,
    filter: Filter,
    resampler: Resampler,
    #[serde(skip)]
    host: Host,
}

/// What is no part of the chip's state.
#[derive(Clone, Default)]
struct Host {
    tables: Option<Box<Tables>>,
    waveform: Vec<i16>,
    samples: Vec<i16>,
}

impl PartialEq for Host {
    fn eq(&self, _: &Host) -> bool {
        true
    }
}

impl fmt::Debug for Host {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Host").finish_non_exhaustive()
    }
}

#[derive(Clone)]
struct Tables {
    dacs: Dacs,
    response: Response,
    kernel: Kernel,
}

impl Sound {
    pub fn new(model: Model, cycles_per_second: u32, rate: u32, registers: FilterRegisters) -> Sound {
        Sound {
            cycles_per_second,
            buses: [vec![0; OVERLAP], vec![0; OVERLAP]],
            volume_excess: 0,
            filter: Filter::new(model, registers),
            resampler: Resampler::new(cycles_per_second, rate),
            host: Host::default(),
        }
    }

    pub fn is_valid(&self, cycles_per_second: u32) -> bool {
        self.cycles_per_second == cycles_per_second
            && (OVERLAP..OVERLAP + BLOCK).contains(&self.buses[0].len())
            && self.buses[0].len() == self.buses[1].len()
            && self.resampler.is_valid(cycles_per_second)
    }

    pub fn rate(&self) -> u32 {
        self.resampler.rate()
    }

    pub fn take_samples(&mut self, into: &mut Vec<i16>) {
        into.append(&mut self.host.samples);
    }

    /// Keeps samples played through the volume register true to the cycle, not just to the block.
    pub fn volume_changed(&mut self, before: u8, after: u8) {
        let cycles = (self.buses[0].len() - OVERLAP) as i16;
        self.volume_excess = self.volume_excess.wrapping_add((i16::from(before) - i16::from(after)) * cycles);
    }

    /// Plays one cycle, given each voice's waveform lines and envelope level.
    pub fn play_cycle(&mut self, model: Model, registers: FilterRegisters, outputs: [(u16, u8); 3]) {
        let tables = self.take_tables(model);
        let start = self.extend_buses(1);
        for (index, (lines, level)) in outputs.into_iter().enumerate() {
            if let Some(route) = registers.route(index) {
                tables.dacs.amplify(
                    &[tables.dacs.waveform(lines)],
                    level,
                    &mut self.buses[route as usize][start..],
                );
            }
        }
        self.drain_buses(&tables, registers);
        self.host.tables = Some(tables);
    }

    /// Plays up to `cycles` regular cycles, and tells how many. Runs the envelopes, but not the oscillators.
    pub fn play(
        &mut self,
        model: Model,
        registers: FilterRegisters,
        voices: &mut [Voice; 3],
        cycles: u32,
    ) -> u32 {
        let mut tables = self.take_tables(model);
        let routes =
            [0, 1, 2].map(|index| registers.route(index).filter(|_| !voices[index].envelope.is_silent()));
        let silent = routes.iter().all(Option::is_none) && self.is_at_rest(&tables, registers);
        let cycles = if silent { cycles } else { cycles.min(CHUNK) };

        let start = if silent { 0 } else { self.extend_buses(cycles as usize) };
        for (index, route) in routes.into_iter().enumerate() {
            let Some(route) = route else {
                voices[index].envelope.run(cycles, |_, _| {});
                continue;
            };
            self.host.waveform.resize(CHUNK as usize, 0);
            let waveform = &mut self.host.waveform[..cycles as usize];
            voices[index].oscillator.render(
                model,
                &voices[SOURCE[index]].oscillator,
                &mut tables.dacs,
                waveform,
            );
            let bus = &mut self.buses[route as usize][start..];
            let mut done = 0;
            voices[index].envelope.run(cycles, |length, level| {
                let stretch = done..done + length as usize;
                done = stretch.end;
                tables.dacs.amplify(&waveform[stretch.clone()], level, &mut bus[stretch]);
            });
        }

        if silent {
            let pending = self.buses[0].len() - OVERLAP + cycles as usize;
            self.buses.iter_mut().for_each(|bus| bus.resize(OVERLAP + pending % BLOCK, 0));
            self.resampler.drain_silence(&tables.kernel, pending / BLOCK, &mut self.host.samples);
        } else {
            self.drain_buses(&tables, registers);
        }
        self.host.tables = Some(tables);
        cycles
    }

    fn take_tables(&mut self, model: Model) -> Box<Tables> {
        self.host.tables.take().unwrap_or_else(|| {
            Box::new(Tables {
                dacs: Dacs::new(model),
                response: Response::new(model, self.cycles_per_second),
                kernel: Kernel::new(self.cycles_per_second, self.rate()),
            })
        })
    }

    fn is_at_rest(&self, tables: &Tables, registers: FilterRegisters) -> bool {
        let is_zero = |values: &Vec<i16>| values.iter().fold(0, |bits, value| bits | value) == 0;
        self.volume_excess == 0
            && self.filter.is_at_rest(&tables.response.settings(registers))
            && self.buses.iter().all(is_zero)
            && is_zero(&self.resampler.input)
    }

    /// Makes room for more cycles, and tells where they start.
    fn extend_buses(&mut self, cycles: usize) -> usize {
        let start = self.buses[0].len();
        self.buses.iter_mut().for_each(|bus| bus.resize(start + cycles, 0));
        start
    }

    /// Turns the buses' whole blocks into samples.
    fn drain_buses(&mut self, tables: &Tables, registers: FilterRegisters) {
        let blocks = (self.buses[0].len() - OVERLAP) / BLOCK;
        if blocks == 0 {
            return;
        }
        let settings = tables.response.settings(registers);
        let start = self.resampler.input.len();
        self.resampler.input.resize(start + blocks, 0);
        let output = &mut self.resampler.input[start..];
        let [direct, filtered] =
            [Route::Direct, Route::Filtered].map(|route| self.buses[route as usize].as_chunks().0);
        let mut first = 0;
        if self.volume_excess != 0 {
            let settings = settings.with_volume_excess(std::mem::take(&mut self.volume_excess));
            filter_blocks(&mut self.filter, &settings, direct, filtered, &mut output[..1]);
            first = 1;
        }
        filter_blocks(
            &mut self.filter,
            &settings,
            &direct[first..],
            &filtered[first..],
            &mut output[first..],
        );
        for bus in &mut self.buses {
            bus.drain(..blocks * BLOCK);
        }
        self.resampler.drain(&tables.kernel, &mut self.host.samples);
    }
}

#[inline(never)]
fn filter_blocks(
    state: &mut Filter,
    settings: &Settings,
    direct: &[[i16; BLOCK]],
    filtered: &[[i16; BLOCK]],
    output: &mut [i16],
) {
    let decimate = |window: &[[i16; BLOCK]]| {
        i64::from(dot_product(&window[..DECIMATOR.len()], &DECIMATOR)) << (FRACTION - DECIMATOR_BITS)
    };
    let mut filter = *state;
    let windows = direct.windows(DECIMATOR.len()).zip(filtered.windows(DECIMATOR.len()));
    for (value, (direct, filtered)) in output.iter_mut().zip(windows) {
        *value = filter.step(settings, decimate(direct), decimate(filtered));
    }
    *state = filter;
}
