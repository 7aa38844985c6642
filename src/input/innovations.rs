//! The innovations of the inputs: what an autoregressive model of them cannot predict.
//!
//! Each input is regressed on the past of all inputs and on the present of those before it, so the
//! innovations are uncorrelated both in time and with one another.

use crate::numeric::Matrix;
use crate::numeric::dense::column;
use crate::numeric::factor::least_squares;
use crate::numeric::stats::Spread;
use crate::numeric::symmetric::inner;
use std::ops::Range;

const MAX_ORDER: usize = 32;
const MAX_FITTED_ROWS: usize = 30_000;

/// An input, a lag and a weight.
type Regressor = (usize, usize, f64);

/// Each input's innovations, in its standard deviations. Rows without a full past become gaps.
pub fn innovations(inputs: &[&[f64]], trials: &[Range<usize>]) -> Vec<Vec<f64>> {
    let standard = inputs.iter().map(|input| {
        let spread = Spread::of_slice(input);
        input
            .iter()
            .map(|&x| if x.is_finite() { spread.map_or(0.0, |s| s.standard(x)) } else { x })
            .collect()
    });
    let series: Vec<Vec<f64>> = standard.collect();
    let innovate = |input: usize| {
        let (model, _) = model(&series, input, trials);
        let order = model.iter().map(|regressor| regressor.1).max().unwrap_or(0);
        let mut out = vec![f64::NAN; series[input].len()];
        for row in trials.iter().flat_map(|trial| trial.start + order..trial.end) {
            let predicted: f64 =
                model.iter().map(|&(i, lag, weight)| weight * series[i][row - lag]).sum();
            out[row] = series[input][row] - predicted;
        }
        out
    };
    (0..inputs.len()).map(innovate).collect()
}

/// The share of a series' variance that its own past does not predict.
pub fn unpredictable_share(series: &[f64]) -> f64 {
    model(&[series.to_vec()], 0, std::slice::from_ref(&(0..series.len()))).1
}

/// Least squares, with the order chosen by the Bayesian information criterion. Also returns the
/// variance left over.
fn model(series: &[Vec<f64>], input: usize, trials: &[Range<usize>]) -> (Vec<Regressor>, f64) {
    let longest = trials.iter().map(Range::len).max().unwrap_or(0);
    let order = MAX_ORDER.min(longest / (10 * series.len()));
    let past = (1..=order).flat_map(|lag| (0..series.len()).map(move |i| (i, lag)));
    let columns: Vec<(usize, usize)> =
        (0..input).map(|i| (i, 0)).chain(past).chain([(input, 0)]).collect();
    let complete = |&row: &usize| columns.iter().all(|&(i, lag)| series[i][row - lag].is_finite());
    let rows = trials.iter().flat_map(|trial| trial.start + order..trial.end);
    let rows: Vec<usize> = rows.filter(complete).take(MAX_FITTED_ROWS).collect();
    let (count, width) = (rows.len() as f64, columns.len() - 1);
    if rows.len() <= 2 * width {
        return (Vec::new(), 1.0);
    }
    let mut data =
        Matrix::from_fn(rows.len(), width + 1, |t, j| series[columns[j].0][rows[t] - columns[j].1]);
    data.column_iter_mut().for_each(|mut column| column.add_scalar_mut(-column.mean()));
    let gram = inner(&data, &data) / count;

    // Fits the first `used` regressors, and lists the variance left after each.
    let fit = |used: usize| {
        let (regressors, mut left) = (gram.view((0, 0), (used, used)), vec![gram[(width, width)]]);
        let taken = least_squares(regressors.into(), &column(&gram, width)[..used], &mut |offer| {
            let usable = offer.novelty > 1e-12;
            left.push(left[left.len() - 1] - if usable { offer.explained[0].powi(2) } else { 0.0 });
            usable
        });
        (taken, left)
    };
    let left = fit(width).1;
    let criterion = |used: usize| count * left[used].max(1e-14).ln() + used as f64 * count.ln();
    let used = (0..left.len()).min_by(|&a, &b| criterion(a).total_cmp(&criterion(b))).unwrap_or(0);
    let weights = fit(used).0.into_iter().map(|(j, weight)| (columns[j].0, columns[j].1, weight));
    (weights.collect(), left[used])
}
