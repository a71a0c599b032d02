//! Standard error: notes, errors and progress, with the user's text made harmless.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use bytesize::ByteSize;

use super::progress::Progress;
use crate::report::text::harmless;
use crate::resources::{Cancel, Event, Resources, ResourcesBuilder, Stats, lock};

const REDRAW_INTERVAL: Duration = Duration::from_millis(100);
const MOST_REMEMBERED_NOTES: usize = 4096;

/// Writes to standard error, and holds the flag that Ctrl-C sets.
#[derive(Clone)]
pub(super) struct Console {
    pub cancel: Cancel,
    quiet: bool,
    has_colour: bool,
    state: Arc<Mutex<State>>,
}

struct State {
    progress: Progress,
    /// Hashes of the library's notes so far. A batch would repeat them for each job.
    told: HashSet<u64>,
}

impl Console {
    pub(super) fn new(quiet: bool) -> Self {
        let is_terminal =
            io::stderr().is_terminal() && std::env::var("TERM").map_or(cfg!(windows), |term| term != "dumb");
        let console = Self {
            cancel: Cancel::default(),
            quiet,
            has_colour: is_terminal
                && cfg!(unix)
                && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
            state: Arc::new(Mutex::new(State { progress: Progress::new(is_terminal), told: HashSet::new() })),
        };
        if !quiet {
            let console = console.clone();
            // A job can do without progress if the system refuses another thread.
            let _ = thread::Builder::new().spawn(move || console.keep_drawing());
        }
        console
    }

    /// Resources that report here, and that stop when the user asks.
    pub(super) fn resources(&self) -> ResourcesBuilder {
        let builder = Resources::builder().cancel(self.cancel.clone());
        let console = self.clone();
        if self.quiet { builder } else { builder.on_event(move |event| console.hear(event)) }
    }

    pub(super) fn note(&self, text: &str) {
        if !self.quiet {
            self.print(&harmless(text));
        }
    }

    pub(super) fn error(&self, text: &str) {
        let label = if self.has_colour { "\x1b[1;31merror:\x1b[0m" } else { "error:" };
        self.print(&format!("{label} {}", harmless(text)));
    }

    pub(super) fn done(&self, stats: &Stats) {
        let memory = match stats.peak_memory_bytes {
            0 => String::new(),
            bytes => format!(", peak memory {}", ByteSize(bytes)),
        };
        self.note(&format!("done in {:.1} s{memory}", stats.seconds));
    }

    /// Takes the bars off the terminal for good, before results are printed or the process exits.
    pub(super) fn hide_progress(&self) {
        self.state().progress.hide();
    }

    fn hear(&self, event: Event) {
        let mut state = self.state();
        match event {
            Event::Started { stage, total } => state.progress.start(stage, total),
            Event::Advanced { stage, done } => state.progress.advance(stage, done),
            Event::Finished { stage } => state.progress.finish(stage),
            Event::Note { text } => {
                if state.told.len() == MOST_REMEMBERED_NOTES {
                    state.told.clear();
                }
                if state.told.insert(xxhash_rust::xxh3::xxh3_64(text.as_bytes())) {
                    drop(state);
                    self.note(text);
                }
            }
        }
    }

    fn keep_drawing(&self) {
        loop {
            thread::sleep(REDRAW_INTERVAL);
            let line = self.state().progress.draw(Instant::now());
            if let Some(line) = line {
                self.print(&line);
            }
        }
    }

    /// A closed standard error is no reason to stop a job, so failures are ignored.
    fn print(&self, line: &str) {
        let _ = self.state().progress.above_bars(|| io::stderr().write_all(format!("{line}\n").as_bytes()));
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }
}
