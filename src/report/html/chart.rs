//! Line charts as SVG.
//!
//! Positions are percentages and text is not scaled, so one drawing serves a phone and a desktop.

use askama::Template;

use crate::report::text::significant;

/// A line with more points than this goes without dots.
const MOST_DOTS: usize = 30;

#[derive(Template)]
#[template(path = "chart.html")]
pub(super) struct Chart {
    x_title: String,
    y_title: String,
    x_ticks: Vec<Tick>,
    y_ticks: Vec<Tick>,
    lines: Vec<PlottedLine>,
}

/// What an axis measures, and what follows the number at each tick.
pub(super) struct Scale {
    pub title: String,
    pub sign: &'static str,
}

impl Scale {
    pub(super) fn plain(title: String) -> Self {
        Self { title, sign: "" }
    }

    pub(super) fn percent(title: String) -> Self {
        Self { title, sign: "%" }
    }
}

/// The values of one line, and the style sheet's class for it.
pub(super) struct Series {
    pub name: &'static str,
    pub class: &'static str,
    pub points: Vec<(f64, f64)>,
}

struct Tick {
    at: f64,
    label: String,
}

struct PlottedLine {
    name: &'static str,
    class: &'static str,
    path: String,
    dots: Vec<(f64, f64)>,
}

impl Chart {
    /// Both axes start at 0.
    pub(super) fn new(across: Scale, up: Scale, series: Vec<Series>) -> Self {
        let points = || series.iter().flat_map(|series| &series.points);
        let is_whole = points().all(|(x, _)| x.fract() == 0.0);
        let x_axis = Axis::new(points().map(|&(x, _)| x), if is_whole { 1.0 } else { 0.0 });
        let y_axis = Axis::new(points().map(|&(_, y)| y), 0.0);
        let line = |series: &Series| {
            let place = |&(x, y): &(f64, f64)| (x_axis.percent(x), y_axis.percent(y_axis.end() - y));
            let dots: Vec<(f64, f64)> = series.points.iter().map(place).collect();
            let path = dots.iter().map(|(x, y)| format!("{x},{y} ")).collect();
            let dots = if dots.len() <= MOST_DOTS { dots } else { Vec::new() };
            PlottedLine { name: series.name, class: series.class, path, dots }
        };
        let lines = series.iter().map(line).collect();
        let y_ticks =
            y_axis.ticks(up.sign).into_iter().map(|tick| Tick { at: 100.0 - tick.at, ..tick }).collect();
        Self { x_title: across.title, y_title: up.title, x_ticks: x_axis.ticks(across.sign), y_ticks, lines }
    }
}

/// From 0 to a round number, in up to five round steps.
struct Axis {
    step: f64,
    steps: u32,
}

impl Axis {
    fn new(values: impl Iterator<Item = f64>, least_step: f64) -> Self {
        let largest = Some(values.fold(0.0, f64::max)).filter(|largest| largest.is_normal()).unwrap_or(1.0);
        let magnitude = 10f64.powf((largest / 5.0).log10().floor());
        let round =
            [1.0, 2.0, 5.0].into_iter().find(|factor| factor * magnitude * 5.0 >= largest * (1.0 - 1e-9));
        let step = (round.unwrap_or(10.0) * magnitude).max(least_step);
        Self { step, steps: (largest / step - 1e-9).ceil().max(1.0) as u32 }
    }

    fn end(&self) -> f64 {
        self.step * f64::from(self.steps)
    }

    fn percent(&self, value: f64) -> f64 {
        (1e4 * value / self.end()).clamp(0.0, 1e4).round() / 100.0
    }

    fn ticks(&self, sign: &str) -> Vec<Tick> {
        let label = |value: f64| match significant(value, 2) {
            long if long.len() > 7 => format!("{value:.1e}"),
            short => short,
        };
        let values = (0..=self.steps).map(|tick| f64::from(tick) * self.step);
        values.map(|value| Tick { at: self.percent(value), label: label(value) + sign }).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn axes_are_round_and_cover_their_values() {
        let labels = |largest: f64, least_step| {
            let ticks = Axis::new([largest].into_iter(), least_step).ticks("");
            ticks.into_iter().map(|tick| tick.label).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels(10.0, 1.0), "0 2 4 6 8 10");
        assert_eq!(labels(1.0, 1.0), "0 1");
        assert_eq!(labels(0.0193, 0.0), "0 0.005 0.01 0.015 0.02");
        assert_eq!(labels(2.9e-7, 0.0), "0 1.0e-7 2.0e-7 3.0e-7");
        assert_eq!(labels(0.0, 1.0), "0 1");
    }
}
