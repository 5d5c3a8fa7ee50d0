//! The host's default sound device, through cpal, in its own rate and format.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::Duration;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    BufferSize, Device, ErrorKind, FromSample, SampleFormat, SizedSample, Stream, StreamConfig,
    SupportedBufferSize,
};

use super::queue::Queue;

/// The device is asked for periods of 5 ms.
const PERIODS_PER_SECOND: u32 = 200;
/// How long a period waits for a late frame. It also keeps a device with no clock from spinning.
const PATIENCE: Duration = Duration::from_millis(2);
/// How often the device is checked for life, or looked for again.
const WATCH_INTERVAL: Duration = Duration::from_secs(3);

#[derive(Default)]
struct State {
    /// There is a queue while there is a device.
    queue: Option<Queue>,
    has_played: bool,
    complaint: Option<String>,
    is_closed: bool,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    filled: Condvar,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) struct Speaker(Arc<Shared>);

impl Speaker {
    /// Starts looking for the device.
    pub fn open() -> Option<Self> {
        let shared = Arc::new(Shared::default());
        let speaker = Self(Arc::clone(&shared));
        thread::Builder::new().name("sound".into()).spawn(move || attend(&shared)).ok()?;
        Some(speaker)
    }

    /// The device's sample rate, while there is a device.
    pub fn rate(&self) -> Option<u32> {
        self.0.lock().queue.as_ref().map(Queue::rate)
    }

    /// Queues a frame's samples, and gives the factor for the frame's length that keeps in step with the device.
    pub fn play(&self, samples: &[i16]) -> f64 {
        let stretch = self.0.lock().queue.as_mut().map_or(1.0, |queue| queue.push(samples));
        self.0.filled.notify_one();
        stretch
    }

    /// Why there is no sound. This is told once.
    pub fn take_complaint(&self) -> Option<String> {
        self.0.lock().complaint.take()
    }
}

impl Drop for Speaker {
    fn drop(&mut self) {
        self.0.lock().is_closed = true;
    }
}

/// Keeps a stream open for as long as one can be had.
fn attend(shared: &Arc<Shared>) {
    let mut has_complained = false;
    while !shared.lock().is_closed {
        quieten_alsa();
        let (report, errors) = mpsc::channel();
        let stream = start(shared, &report);
        let cause = match &stream {
            Err(error) => format!("no sound from the default device. {error}"),
            Ok(_) => loop {
                match errors.recv_timeout(WATCH_INTERVAL) {
                    Ok(error) => break format!("no sound any more. {error}"),
                    Err(RecvTimeoutError::Timeout) if std::mem::take(&mut shared.lock().has_played) => {}
                    Err(_) => break "no sound any more. The device has stopped playing.".to_owned(),
                }
                if shared.lock().is_closed {
                    return;
                }
            },
        };
        shared.lock().queue = None;
        if !std::mem::replace(&mut has_complained, true) {
            shared.lock().complaint = Some(cause);
        }
        drop(stream);
        thread::sleep(WATCH_INTERVAL);
    }
}

/// Keeps ALSA from writing paragraphs to the terminal about what goes wrong in this thread.
fn quieten_alsa() {
    #[cfg(target_os = "linux")]
    drop(alsa::Output::local_error_handler());
}

fn start(shared: &Arc<Shared>, report: &Sender<cpal::Error>) -> Result<Stream, cpal::Error> {
    let device = cpal::default_host().default_output_device().ok_or(ErrorKind::DeviceNotAvailable)?;
    let default = device.default_output_config()?;
    let build = match default.sample_format() {
        SampleFormat::I8 => build::<i8>,
        SampleFormat::I16 => build::<i16>,
        SampleFormat::I24 => build::<cpal::I24>,
        SampleFormat::I32 => build::<i32>,
        SampleFormat::I64 => build::<i64>,
        SampleFormat::U8 => build::<u8>,
        SampleFormat::U16 => build::<u16>,
        SampleFormat::U24 => build::<cpal::U24>,
        SampleFormat::U32 => build::<u32>,
        SampleFormat::U64 => build::<u64>,
        SampleFormat::F32 => build::<f32>,
        SampleFormat::F64 => build::<f64>,
        _ => return Err(ErrorKind::UnsupportedConfig.into()),
    };
    let config = default.config();
    let mut period = config.sample_rate / PERIODS_PER_SECOND;
    if let SupportedBufferSize::Range { min, max } = *default.buffer_size() {
        period = period.max(min).min(max);
    }
    let short = StreamConfig { buffer_size: BufferSize::Fixed(period), ..config };
    let stream = build(&device, short, shared, report).or_else(|_| build(&device, config, shared, report))?;
    shared.lock().queue = Some(Queue::new(config.sample_rate));
    stream.play()?;
    Ok(stream)
}

fn build<T: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    shared: &Arc<Shared>,
    report: &Sender<cpal::Error>,
) -> Result<Stream, cpal::Error> {
    let (shared, report) = (Arc::clone(shared), report.clone());
    let channels = usize::from(config.channels).max(1);
    let first_call = Once::new();
    let fill = move |output: &mut [T], _: &_| {
        first_call.call_once(quieten_alsa);
        let is_empty = |state: &mut State| state.queue.as_ref().is_none_or(Queue::is_empty);
        let waited = shared.filled.wait_timeout_while(shared.lock(), PATIENCE, is_empty);
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        state.has_played = true;
        let Some(queue) = &mut state.queue else {
            return output.fill(T::EQUILIBRIUM);
        };
        for (level, frame) in queue.pull(output.len() / channels).zip(output.chunks_mut(channels)) {
            frame.fill(T::from_sample(level));
        }
    };
    let on_error = move |error: cpal::Error| {
        if !matches!(error.kind(), ErrorKind::Xrun | ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied) {
            // Nobody listens once the stream is being closed.
            _ = report.send(error);
        }
    };
    device.build_output_stream(config, fill, on_error, None)
}
