//! Hands the record to the fit of filtered inputs, and puts what that finds into the report.

use super::setup::Setup;
use crate::basis::design::Design;
use crate::compute::team::Team;
use crate::compute::workers::Workers;
use crate::estimate::result::Estimate;
use crate::estimate::spread::kernels::{self, Decay};
use crate::estimate::spread::{self, Sample, Wider, clock::Clock};
use crate::estimate::thresholds::SPREADING;
use crate::numeric::dense::{self, Matrix, column, product};
use crate::numeric::stats;
use crate::numeric::tall::Tall;
use crate::numeric::vector::append_narrowed;
use crate::numeric::whiten::Chores;
use crate::recording::repeats::whitened::Whitened;
use crate::report::{Profile, Relaxation, Report, Source};
use crate::settings::Method;
use crate::table::names;
use crate::text::{counted, significant};

/// The share of the rank that the resolved terms must leave for more to be looked for.
const ROOM: f64 = 0.005;
/// The pieces in which a long record is sampled, all along it.
const PIECES: usize = 24;
/// The most lines that are looked for in the states' spectra, and the values that are looked at for it.
const LINES: (usize, usize) = (6, 1 << 19);
/// The steps of relaxation from which a device is slow, and the share of them that suits it as an interval.
const SLOW: (f64, f64) = (8.0, 1.0 / 3.0);

#[derive(Default)]
pub struct Found {
    /// `None` if the terms leave no room, or the states' covariance is ill-defined.
    pub wider: Option<Wider>,
    /// Whether it is from a part of the record.
    pub is_part: bool,
    /// What follows the clock in one run, and how much of that all repeats have in common.
    pub time: f64,
    pub common: f64,
    /// What coloured noise in many channels may have added to the total.
    pub excess: f64,
}

/// It also lowers the `estimate`'s lower limits, if the noise calls for that.
pub fn measure(
    team: &Team<impl Workers>,
    setup: &Setup,
    estimate: &mut Estimate,
    report: &Report,
) -> Found {
    let Setup { prepared, plan, whitening, checked, .. } = setup;
    let (rank, is_fit) = (estimate.rank(), checked.method == Method::Fit);
    if is_fit && estimate.total > (1.0 - ROOM) * rank as f64 {
        return Found::default();
    }
    let design = sampled(&plan.design, SPREADING.samples.max(6 * rank));
    let (samples, chores): (_, Chores) =
        (design.samples(), &|count, chore| team.chores(count, chore));
    let work = samples as f64 * (SPREADING.room * (SPREADING.room + 40 * rank)) as f64;
    team.progress.announce("Looking for capacity that is spread over many delays", work);

    let mut series = Tall::zeros(samples, 0);
    series.reserve(rank);
    for mut values in whitening.series((&prepared.recording.states, &design), 0..samples, chores) {
        let length = crate::numeric::tall::normalise(&mut values) / (samples as f64).sqrt();
        values.iter_mut().for_each(|x| *x *= length as f32);
        series.push(&values);
    }
    let mut one_run = series.gram() + Matrix::identity(rank, rank) * 1e-9;
    setup.noise(team, whitening).inspect(|noise| one_run += &noise.covariance);
    let root = dense::cholesky(one_run);
    let Some((metric, root)) = root.and_then(|root| Some((dense::inverse_triangle(&root)?, root)))
    else {
        return Found::default();
    };
    let sample = Sample {
        design: &design,
        polynomials: plan.inputs.iter().map(|input| &input.recurrence).collect(),
        horizon: plan.horizon,
        states: series.mixtures(&metric),
        loadings: product(&root, &whitening.white.loadings),
    };
    drop(series);

    // Temporal capacity has removed the lines, and the check-up has looked for them in a single run.
    let has_lines = report.warnings.iter().any(|warning| warning.code == "time-varying");
    let mut lines = Vec::new();
    if !setup.is_temporal() && (has_lines || prepared.repeats.is_some()) {
        let analysed = plan.analysed();
        let usable = prepared.repeats.as_ref().map(|repeats| repeats.spread_out(&analysed));
        lines =
            prepared.runs().oscillations(usable.as_ref().unwrap_or(&analysed), LINES.0, LINES.1);
    }
    let clock = Clock::new(&design, &lines);
    let wider = match is_fit {
        true => spread::fit(sample, estimate.found().collect(), &clock),
        false => spread::time_alone(&sample, &clock),
    };
    let fitted = wider.after.map_or(0.0, |after| after.total.value + after.total.error);
    if !(fitted + wider.before.total + wider.time + wider.left + wider.passed_over).is_finite() {
        return Found::default();
    }
    let (own, in_mean) = setup.repeats(whitening).map_or((0.0, 1.0), |repeats| {
        (
            own_time(&repeats, &design, &metric, &clock),
            super::scatter::noise_left(&repeats, &design),
        )
    });
    let in_subject = if prepared.unaveraged().is_some() { 1.0 } else { in_mean };
    Found {
        time: wider.time + own * (in_subject - in_mean),
        common: (wider.time - own * in_mean).max(0.0),
        excess: estimate.allow_for(wider.flattery),
        is_part: samples < plan.design.samples(),
        wider: Some(wider),
    }
}

/// At most so many of the samples.
fn sampled(design: &Design, most: usize) -> Design {
    let (samples, len) = (design.samples(), most / PIECES);
    if samples <= most {
        return design.clone();
    }
    let starts = (0..PIECES).map(|piece| (samples - len) / (PIECES - 1) * piece);
    design.on(starts.flat_map(|start| design.runs(start..start + len)).collect())
}

/// What follows the clock in each repeat by itself, and so tends to cancel in their mean.
fn own_time(repeats: &Whitened, design: &Design, metric: &Matrix, clock: &Clock) -> f64 {
    let (samples, runs) = (design.samples(), design.runs(0..design.samples()));
    let most = repeats.repeats.sequences.iter().map(Vec::len).max().unwrap_or(1);
    let of_repeat = |number: usize| {
        let mut columns = vec![Vec::with_capacity(samples); repeats.rank()];
        for rows in Whitened::pieces(&runs) {
            let apart = match repeats.repeats_at(rows.start).get(number) {
                Some(repeat) => product(&repeats.deviations(repeat, rows), metric),
                None => Matrix::zeros(rows.len(), repeats.rank()),
            };
            columns
                .iter_mut()
                .enumerate()
                .for_each(|(j, out)| append_narrowed(out, column(&apart, j)));
        }
        let mut series = Tall::zeros(samples, 0);
        columns.iter().for_each(|values| series.push(values));
        clock.share(&series) / samples as f64
    };
    // A few repeats tell enough.
    let looked_at = if most == 2 { 1 } else { most.min(4) };
    let mean = (0..looked_at).map(of_repeat).sum::<f64>() / looked_at as f64;
    mean * most as f64 / (most.max(2) - 1) as f64
}

/// Where degrees 1 and 2 lie, if a fair part of them is in no single term.
pub fn profiles(report: &Report, wider: &Wider) -> Option<Vec<Profile>> {
    let spread_out = |degree: usize| {
        let share = report.by_degree.iter().find(|share| share.degree == degree)?;
        (share.best() > 1.02 * share.capacity + 0.02).then(|| share.best())
    };
    let all: f64 = wider.memory.iter().flatten().sum();
    let profile = |input: usize| {
        let memory = spread_out(1).map_or(Vec::new(), |whole| {
            let memory = &wider.memory[input];
            let least = 1e-3 * memory.iter().copied().fold(0.0, f64::max);
            let mut left = 0.995 * memory.iter().sum::<f64>();
            let shown = memory.iter().take_while(|&&part| {
                left -= part;
                left + part > least
            });
            shown.map(|part| part * whole / all).collect()
        });
        let pairs = wider.pairs[input].as_ref().filter(|_| spread_out(2).is_some());
        let mut cells = pairs.map_or(Vec::new(), |pairs| pairs.cells.clone());
        // With several inputs, a part of degree 2 lies between them, and the cells stand as they are.
        if let Some(whole) = spread_out(2).filter(|_| report.inputs.len() == 1) {
            let sum: f64 = cells.iter().flatten().sum();
            cells.iter_mut().flatten().for_each(|cell| *cell *= whole / sum.max(1e-12));
        }
        let cell = pairs.map_or(1, |pairs| pairs.width);
        (!memory.is_empty() || !cells.is_empty()).then_some(Profile {
            input,
            memory,
            pairs: cells,
            cell,
        })
    };
    Some((0..wider.memory.len()).filter_map(profile).collect::<Vec<_>>())
        .filter(|all| !all.is_empty())
}

/// If a typical channel takes many steps to relax.
pub fn relaxation(report: &Report, wider: Option<&Wider>) -> Option<Relaxation> {
    let decays = wider.map_or_else(|| of_terms(report), |wider| wider.decays.clone());
    let times: Vec<f64> = decays.iter().map(|decay| decay.steps).collect();
    let range = stats::extent(times.iter().copied());
    let steps = stats::median(times).filter(|&steps| steps >= SLOW.0)?;
    // A value that is held for longer would no longer excite a resonance. A simulator's step is given.
    let is_smooth = 2 * decays.iter().filter(|decay| decay.is_smooth).count() > decays.len();
    let is_recorded = matches!(report.source, Source::Files { .. });
    let interval = (is_smooth && is_recorded).then(|| (SLOW.1 * steps).round());
    let unit = report.settings.time.as_deref().and_then(names::unit_of_time);
    let in_time = |steps: f64| match report.step.zip(unit) {
        Some((step, (unit, _))) => format!(" ({} {unit})", significant(steps * step, 2)),
        None => String::new(),
    };
    let [fastest, slowest] = range.map(|steps| significant(steps, 2));
    let among = match range[1] > 1.5 * range[0] {
        true => format!(", from {fastest} to {slowest} among the channels"),
        false => String::new(),
    };
    let remedy = interval.map_or(".".into(), |interval| {
        format!(
            ", so each input value barely moves them. An interval of about {}{} between values would \
             suit this system better.",
            counted(interval as usize, "step"),
            in_time(interval)
        )
    });
    let about = significant(steps, 2);
    let advice =
        format!("The states relax in about {about} steps{}{among}{remedy}", in_time(steps));
    Some(Relaxation { steps, range, interval, advice })
}

/// How the channels relax, from the resolved terms of degree 1.
fn of_terms(report: &Report) -> Vec<Decay> {
    let linear = || report.terms.iter().filter(|t| t.product().degree() == 1 && t.frequency == 0.0);
    let reach = linear().map(|term| term.product().reach()).max().unwrap_or(0) + 1;
    let mut kernels = Matrix::zeros(report.inputs.len() * reach, report.states.len());
    for term in linear() {
        let slot = term.factors[0].input * reach + term.product().reach();
        term.coefficients.iter().enumerate().for_each(|(state, &x)| kernels[(slot, state)] = x);
    }
    for (state, channel) in report.channels.iter().enumerate() {
        let (taps, share) = (dense::column_mut(&mut kernels, state), channel.alone.first());
        let factor = (share.unwrap_or(&0.0) / stats::dot(taps, taps).max(1e-300)).sqrt();
        crate::numeric::vector::scale(taps, factor);
    }
    kernels::decays(&kernels, reach)
}
