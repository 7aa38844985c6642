//! Whether the response to the input is the same all along a trial.

use super::model::{Model, is_random};
use super::row;
use crate::finding::Warning;
use crate::numeric::stats::dot;
use crate::numeric::vector::add_scaled;
use crate::recording::series::Recording;
use crate::text::percent;
use std::ops::Range;

/// The parts of a trial that are compared, their least rows, and the trials that are looked at.
const PARTS: usize = 64;
const LEAST_ROWS: usize = 24;
const TRIALS: usize = 32;
/// How many times the scatter between like parts a difference must be: in all, and in its own direction.
const CERTAIN: [f64; 2] = [5.0, 60.0];
/// Its least share of the response.
const MATERIAL: f64 = 0.02;

pub struct Change {
    pub trial: Range<usize>,
    /// Those that differ from the rest of it, and how far off their ends may be.
    rows: Range<usize>,
    margin: usize,
    /// Of the response in that trial.
    pub share: f64,
    is_certain: bool,
}

/// The largest one that is certain and matters.
pub fn find(recording: &Recording, model: &Model) -> Option<Change> {
    let trials = recording.trials.iter().filter(|trial| trial.len() >= 12 * LEAST_ROWS);
    let changes = trials.take(TRIALS).filter_map(|trial| largest(model, trial));
    let changes = changes.filter(|change| change.is_certain && change.share > MATERIAL);
    changes.max_by(|a, b| a.share.total_cmp(&b.share)).filter(|_| is_random(recording))
}

/// The stretch of parts whose response differs most from that of the others.
pub fn largest(model: &Model, trial: &Range<usize>) -> Option<Change> {
    let count = PARTS.min(trial.len() / LEAST_ROWS);
    let edge =
        |part: usize| trial.start + (part as u64 * trial.len() as u64 / count as u64) as usize;
    // The first parts may hold a transient.
    let parts = (count.div_ceil(12)..count)
        .filter_map(|part| Some((part, model.response(edge(part)..edge(part + 1))?)));
    let (numbers, responses): (Vec<usize>, Vec<Vec<f64>>) = parts.unzip();
    (numbers.len() >= 10).then_some(())?;
    let (all, mut mean) = (numbers.len() as f64, vec![0.0; responses[0].len()]);
    responses.iter().for_each(|response| add_scaled(&mut mean, all.recip(), response));
    let common = all * dot(&mean, &mean);
    let scatter = responses.iter().map(|response| dot(response, response)).sum::<f64>() - common;

    let mut best = (0.0, 0..0);
    for first in 1..numbers.len() {
        let mut sum = vec![0.0; mean.len()];
        for (last, response) in responses.iter().enumerate().skip(first) {
            add_scaled(&mut sum, 1.0, response);
            add_scaled(&mut sum, -1.0, &mean);
            let inside = (last + 1 - first) as f64;
            let between = dot(&sum, &sum) * all / (inside * (all - inside));
            // A single part may hold one of the device's own rare events.
            if between > best.0 && inside.min(all - inside) >= 2.0 {
                best = (between, first..last + 1);
            }
        }
    }
    let (between, parts) = best;
    let usual = (scatter - between) / (all - 2.0);
    let share = (between - usual) / (common + between);
    // Where the parts scatter in few directions, some stretch differs that much by chance.
    let mut sum = vec![0.0; mean.len()];
    responses[parts.clone()].iter().for_each(|response| add_scaled(&mut sum, 1.0, response));
    add_scaled(&mut sum, -(parts.len() as f64), &mean);
    let along = responses.iter().map(|response| (dot(response, &sum) - dot(&mean, &sum)).powi(2));
    let along = (along.sum::<f64>() / dot(&sum, &sum) - between) / (all - 2.0);
    let is_certain = between > CERTAIN[0] * usual && between > CERTAIN[1] * along;
    let end = numbers.get(parts.end).map_or(trial.end, |&next| edge(next));
    let rows = edge(numbers[parts.start])..end;
    let margin = (rows.start - edge(numbers[parts.start.max(1) - 1])).max(trial.len() / count);
    share.is_finite().then(|| Change { trial: trial.clone(), rows, margin, share, is_certain })
}

impl Change {
    pub fn is_large(&self) -> bool {
        self.share > 5.0 * MATERIAL
    }

    /// The rows in which it begins, and those in which it ends unless it lasts.
    pub fn edges(&self) -> Vec<Range<usize>> {
        let edges =
            [self.rows.start, self.rows.end].into_iter().filter(|&row| row < self.trial.end);
        let around = |row: usize| {
            row.saturating_sub(self.margin).max(self.trial.start)
                ..self.trial.end.min(row + self.margin)
        };
        edges.map(around).collect()
    }

    pub fn warning(&self, recording: &Recording) -> Warning {
        let until = match self.rows.end < self.trial.end {
            true => format!("to row {}", row(recording, self.rows.end)),
            false => "on".into(),
        };
        let message = format!(
            "The response to the input is another from about row {} {until}, which concerns {} of it. The device or its \
             set-up may have changed, or it may have switched by itself. One readout has to serve both parts, which \
             lowers the capacities. Analyse each part by itself.",
            row(recording, self.rows.start),
            percent(self.share)
        );
        let (first, last) =
            (recording.origin(self.trial.start) + 1, recording.origin(self.edges()[0].start));
        let warning = Warning::new("device-changed", message);
        match last > first + 20 * LEAST_ROWS {
            true => warning
                .cured("Analyse the part before it", |s| s.rows = Some(format!("{first}:{last}"))),
            false => warning,
        }
    }
}
