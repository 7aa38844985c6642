//! The likeliest alignment of each stretch of a record with what was foretold for it, by the Viterbi algorithm.

use std::ops::Range;

/// Rows that share one alignment.
const BLOCK: usize = 8;
/// In log odds: the cost of a change within a trial and between two, and the most that one block counts against.
const SLIP: f32 = 25.0;
const NEW_START: f32 = 15.0;
const WORST: f32 = -6.0;
/// The log odds from which a row belongs to one side of a slip.
const SURE: f32 = 12.0;
pub const MOST_SHIFTS: usize = 63;

/// The directions of a row that are compared. NaN marks a gap.
pub type Row = [f32; 4];

pub struct Track {
    /// Both in units of the error that is left when they are aligned.
    pub seen: Vec<Row>,
    pub foretold: Vec<Row>,
    /// For each direction, the share of its variance that this error has.
    pub errors: Row,
}

#[derive(Clone, PartialEq)]
pub struct Stretch {
    pub rows: Range<usize>,
    /// Its row t goes with the foretold row t + shift. `None` if nothing that was foretold fits.
    pub shift: Option<isize>,
}

impl Track {
    /// The log odds of some `rows` under a `shift`, against their being unrelated to what was foretold.
    fn odds(&self, rows: Range<usize>, shift: Option<isize>) -> f32 {
        let first = shift.and_then(|shift| rows.start.checked_add_signed(shift));
        let Some(foretold) = first.and_then(|first| self.foretold.get(first..first + rows.len()))
        else {
            return 0.0;
        };
        let mut sum = 0.0;
        for (seen, foretold) in self.seen[rows].iter().zip(foretold) {
            for at in 0..seen.len() {
                let miss = seen[at] - foretold[at];
                sum += self.errors[at] * seen[at] * seen[at] - miss * miss;
            }
        }
        let odds = (sum - foretold.len() as f32 * libm::logf(self.errors.iter().product())) / 2.0;
        if odds.is_nan() { 0.0 } else { odds.max(WORST) }
    }

    /// Stretches that cover the `trials`, each with one of the `shifts` or with none. Ties go to the first shift.
    pub fn follow(&self, trials: &[Range<usize>], shifts: &[isize]) -> Vec<Stretch> {
        let shifts = shifts.iter().take(MOST_SHIFTS).copied().map(Some).chain([None]);
        let shifts: Vec<Option<isize>> = shifts.collect();
        let leader =
            |odds: &[f32]| (0..odds.len()).rev().max_by(|&a, &b| odds[a].total_cmp(&odds[b]));
        let mut odds: Vec<f32> =
            (0..shifts.len()).map(|at| if at == 0 { 0.0 } else { -1.0 }).collect();
        // For each block: its rows, the best shift before it, and the shifts that came from that one.
        let mut blocks: Vec<(Range<usize>, usize, u64)> = Vec::new();
        for trial in trials {
            for start in trial.clone().step_by(BLOCK) {
                let (rows, best) =
                    (start..trial.end.min(start + BLOCK), leader(&odds).unwrap_or(0));
                let (top, mut changed) = (odds[best], 0);
                let cost = if start == trial.start { NEW_START } else { SLIP };
                for (at, odds) in odds.iter_mut().enumerate() {
                    changed |= u64::from(*odds - top < -cost) << at;
                    *odds = (*odds - top).max(-cost) + self.odds(rows.clone(), shifts[at]);
                }
                blocks.push((rows, best, changed));
            }
        }
        let (mut at, mut stretches) = (leader(&odds).unwrap_or(0), Vec::<Stretch>::new());
        let mut starts = trials.iter().rev().filter(|trial| !trial.is_empty()).peekable();
        for (rows, best, changed) in blocks.into_iter().rev() {
            let is_last = starts.next_if(|trial| trial.end == rows.end).is_some();
            match stretches.last_mut().filter(|next| !is_last && next.shift == shifts[at]) {
                Some(next) => next.rows.start = rows.start,
                None => stretches.push(Stretch { rows, shift: shifts[at] }),
            }
            at = if changed >> at & 1 == 1 { best } else { at };
        }
        stretches.reverse();
        stretches
    }

    /// The rows of a `stretch` that surely belong to it, and not to its neighbours in the same trial.
    pub fn sure(&self, stretch: &Stretch, [before, after]: [Option<&Stretch>; 2]) -> Range<usize> {
        let Range { start, end } = stretch.rows;
        let doubted = |other: Option<&Stretch>, is_first: bool| {
            let Some(other) = other else { return 0 };
            let mut lead = 0.0;
            let is_sure = |&rows: &usize| {
                let first = if is_first { start + rows - BLOCK } else { end - rows };
                lead += self.odds(first..first + BLOCK, stretch.shift)
                    - self.odds(first..first + BLOCK, other.shift);
                lead > SURE
            };
            (BLOCK..=end - start).step_by(BLOCK).find(is_sure).unwrap_or(end - start)
        };
        let first = start + doubted(before, true);
        first..first.max(end - doubted(after, false))
    }
}
