//! Progress: a bar for each open stage on a terminal, and a line now and then in a log.
//!
//! Events only update a few numbers. Drawing is left to a timer, so stages that last
//! microseconds cost nothing and never flicker.

use std::time::{Duration, Instant};

use indicatif::{HumanDuration, MultiProgress, ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A stage is shown once it has lasted this long.
const WORTH_SHOWING: Duration = Duration::from_millis(300);
/// The gap between the lines of a log doubles from the first to the last.
const FIRST_GAP: Duration = Duration::from_secs(1);
const LAST_GAP: Duration = Duration::from_secs(30);

const BAR: &str = "{prefix:<24} [{wide_bar}] {percent:>3}%  {msg:<9}";
const SPINNER: &str = "{prefix:<24} {spinner} {elapsed}";

pub(super) struct Progress {
    /// The open stages, outermost first.
    stages: Vec<OpenStage>,
    medium: Medium,
}

enum Medium {
    Bars(MultiProgress),
    Log { due: Instant, gap: Duration },
}

struct OpenStage {
    name: String,
    total: Option<u64>,
    done: u64,
    began: Instant,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub(super) fn new(is_terminal: bool) -> Self {
        let log = Medium::Log { due: Instant::now() + FIRST_GAP, gap: FIRST_GAP };
        Self {
            stages: Vec::new(),
            medium: if is_terminal { Medium::Bars(MultiProgress::new()) } else { log },
        }
    }

    pub(super) fn start(&mut self, name: &str, total: Option<u64>) {
        let total = total.filter(|&total| total > 0);
        self.stages.push(OpenStage { name: name.into(), total, done: 0, began: Instant::now(), bar: None });
    }

    pub(super) fn advance(&mut self, name: &str, done: u64) {
        if let Some(stage) = self.stages.iter_mut().rfind(|stage| stage.name == name) {
            // Threads may report out of order.
            stage.done = stage.done.max(done);
        }
    }

    pub(super) fn finish(&mut self, name: &str) {
        let position = self.stages.iter().rposition(|stage| stage.name == name);
        if let Some(bar) = position.and_then(|position| self.stages.remove(position).bar) {
            bar.finish_and_clear();
        }
    }

    /// Redraws the bars, or returns a line for the log if one is due.
    pub(super) fn draw(&mut self, now: Instant) -> Option<String> {
        match &mut self.medium {
            Medium::Bars(bars) => {
                let lasting = self.stages.iter_mut().filter(|stage| now - stage.began >= WORTH_SHOWING);
                lasting.for_each(|stage| stage.draw(bars, now));
                None
            }
            Medium::Log { due, .. } if now < *due || self.stages.is_empty() => None,
            Medium::Log { due, gap } => {
                *gap = (*gap * 2).min(LAST_GAP);
                *due = now + *gap;
                Some(self.stages.iter().map(|stage| stage.describe(now)).collect::<Vec<_>>().join("; "))
            }
        }
    }

    pub(super) fn above_bars<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.medium {
            Medium::Bars(bars) => bars.suspend(print),
            Medium::Log { .. } => print(),
        }
    }

    pub(super) fn hide(&mut self) {
        if let Medium::Bars(bars) = &self.medium {
            let _ = bars.clear();
            bars.set_draw_target(ProgressDrawTarget::hidden());
        }
    }
}

impl OpenStage {
    fn draw(&mut self, bars: &MultiProgress, now: Instant) {
        let eta = self.time_left(now).map(|left| format!("ETA {:#}", HumanDuration(left)));
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template(if self.total.is_some() { BAR } else { SPINNER });
            let style = style.expect("the templates are valid").progress_chars("=> ").tick_chars("|/-\\ ");
            let bar = ProgressBar::with_draw_target(self.total, ProgressDrawTarget::hidden());
            bars.add(bar.with_style(style).with_prefix(self.name.clone()).with_elapsed(now - self.began))
        });
        bar.set_position(self.done);
        bar.set_message(eta.unwrap_or_default());
        bar.tick();
    }

    fn describe(&self, now: Instant) -> String {
        let Some(share) = self.share() else {
            return format!("{}: {} so far", self.name, HumanDuration(now - self.began));
        };
        let left = self.time_left(now).filter(|left| *left >= FIRST_GAP);
        let left = left.map(|left| format!(", about {} left", HumanDuration(left))).unwrap_or_default();
        format!("{}: {:.0}%{left}", self.name, (100.0 * share).floor())
    }

    fn share(&self) -> Option<f64> {
        Some((self.done as f64 / self.total? as f64).min(1.0))
    }

    /// By the mean speed so far. Work often comes in lumps, which would mislead a recent speed.
    fn time_left(&self, now: Instant) -> Option<Duration> {
        let share = self.share()?;
        Duration::try_from_secs_f64((now - self.began).as_secs_f64() * (1.0 - share) / share).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_gets_few_lines_and_they_name_the_open_stages() {
        let mut progress = Progress::new(false);
        progress.start("picking", Some(200));
        progress.start("sweeping", None);
        progress.finish("sweeping");
        progress.advance("picking", 50);
        let began = progress.stages[0].began;
        let lines: Vec<String> =
            (0..3600).filter_map(|second| progress.draw(began + Duration::from_secs(second))).collect();
        assert_eq!(lines[2], "picking: 25%, about 21 seconds left");
        assert!(lines.len() < 130, "{} lines in an hour", lines.len());
        progress.finish("picking");
        assert_eq!(progress.draw(began + Duration::from_secs(7200)), None);
    }
}
