//! Values that stand for an overload or a missing reading, such as 9.9e37, 2147483647 or −9999.

use crate::numeric::stats;
use crate::text::{counted, grouped, listed, shortened, significant};

/// How many ranges of the other values a code lies away from them: in an input, and in a state, which may have
/// rare true peaks.
pub const FAR: f64 = 10.0;
pub const VERY_FAR: f64 = 100.0;
/// Different codes in one series.
const MOST: usize = 4;

/// Codes are at most a few values, and rare unless they are a hundred times further out still.
pub fn find(values: &[f64], far: f64) -> Vec<f64> {
    let mut ends = stats::finite_extent(values);
    let sample =
        values.iter().step_by(values.len().div_ceil(200).max(1)).copied().filter(|x| x.is_finite());
    let sample: Vec<f64> = sample.collect();
    let [low, middle, high] =
        [0.25, 0.5, 0.75].map(|share| stats::quantile(sample.clone(), share).unwrap_or(0.0));
    let (mut suspects, mut codes) = (Vec::new(), Vec::new());
    while suspects.len() < MOST && ends[1] - ends[0] > far * (high - low) {
        suspects.push(if ends[1] - middle > middle - ends[0] { ends[1] } else { ends[0] });
        ends = stats::extent(values.iter().copied().filter(|x| !suspects.contains(x)));
        let is_code = |&code: &f64| {
            let ranges = (code - ends[1]).max(ends[0] - code) / (ends[1] - ends[0]);
            let most =
                if ranges > 100.0 * far { values.len() / 5 } else { 3.max(values.len() / 1000) };
            ends[0] < ends[1]
                && ranges > far
                && values.iter().filter(|&&x| x == code).count() <= most
        };
        if suspects.iter().all(is_code) {
            codes.clone_from(&suspects);
        }
    }
    codes
}

fn blank(values: &mut [f64], codes: &[f64]) {
    values.iter_mut().filter(|x| codes.contains(x)).for_each(|x| *x = f64::NAN);
}

pub fn without(values: &[f64], far: f64) -> Vec<f64> {
    let mut rest = values.to_vec();
    blank(&mut rest, &find(values, far));
    rest
}

/// Turns the codes in a series into gaps, and says so.
pub fn remove(name: &str, values: &mut [f64], far: f64) -> Option<String> {
    let codes = find(values, far);
    let first = values.iter().position(|x| codes.contains(x))?;
    let place = match values.iter().filter(|x| codes.contains(x)).count() {
        1 => String::new(),
        count => format!("{}, first on ", counted(count, "row")),
    };
    blank(values, &codes);
    Some(format!(
        "“{}” is {} on {place}row {}, far from all its other values. That was taken for an overload or a \
         missing reading, and counts as a gap.",
        shortened(name),
        listed(codes.iter().map(|&code| significant(code, 10))),
        grouped(first as u64 + 1)
    ))
}
