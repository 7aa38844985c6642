//! Findings about the states.

use crate::basis::family::Family;
use crate::finding::Warning;
use crate::numeric::stats::{self, Spread, correlation, standardised};
use crate::recording::drift::{drifting, is_curable};
use crate::recording::plan::{self, Plan};
use crate::recording::prepare::Prepared;
use crate::recording::series::Series;
use crate::recording::trials;
use crate::recording::whiten::Whitening;
use crate::report::Outline;
use crate::table::names;
use crate::text::{counted, listed, percent, shortened, significant};

/// Samples for each dimension of the states, below which chance hides all but large terms.
const SAMPLES_PER_RANK: usize = 20;
/// Those of the outline of a record.
const STRETCHES: usize = 300;
const SPIKY_KURTOSIS: f64 = 50.0;

/// `leads` holds the negative delays that have capacity.
pub fn lead(prepared: &Prepared, leads: &[(i32, f64)]) -> Option<Warning> {
    let capacity: f64 = leads.iter().map(|lead| lead.1).sum();
    let steps = leads.iter().map(|lead| -lead.0).max().filter(|_| capacity > 0.01)?;
    let rows = steps * prepared.hold as i32;
    let message = format!(
        "The states know the input up to {} before it arrives (a capacity of {capacity:.2} that \
         is not counted). Either the rows are misaligned, or the wrong column is the input.",
        counted(steps as usize, "step")
    );
    let shift = prepared.settings.shift.unwrap_or(0) + rows;
    let cure = format!("Shift the states by {}", counted(rows as usize, "row"));
    Some(Warning::new("state-leads-input", message).cured(cure, |s| s.shift = Some(shift)))
}

pub fn findings(prepared: &Prepared, plan: &Plan, states: &Whitening) -> Vec<Warning> {
    let mut warnings = of_channels(prepared, plan);
    let drifts = warnings.iter().any(|warning| warning.code == "drift");
    let first = warnings
        .iter()
        .take_while(|warning| warning.code != "drift" && warning.code != "heavy-tails")
        .count();
    let general = [
        too_few(plan.design.samples(), states),
        transient_finding(prepared, plan),
        time_varying(prepared, plan, drifts),
    ];
    warnings.splice(first..first, general.into_iter().flatten());
    let all = prepared.recording.states.iter().enumerate();
    let constant = all.filter(|state| states.varying.iter().all(|varying| varying.0 != state.0));
    let names = listed(constant.map(|state| &state.1.name));
    let message = format!("Left out (constant after the washout): {names}.");
    warnings.extend((!names.is_empty()).then(|| Warning::new("columns-dropped", message)));
    warnings
}

/// Those that concern readouts too, and what copies of the input add. Scores subtract no trend.
pub fn for_scores(prepared: &Prepared) -> (Vec<Warning>, Option<f64>) {
    let Ok(plan) =
        plan::plan(prepared, Some(&"1:0".parse().expect("a search")), Family::Sample, None)
    else {
        return (Vec::new(), None);
    };
    let mut warnings = of_channels(prepared, &plan);
    warnings
        .iter_mut()
        .filter(|warning| warning.code == "drift")
        .for_each(|drift| drift.cure = None);
    (warnings, copies(prepared, &plan).1)
}

/// The states that equal an input, and the capacity that this makes up.
pub fn copies(prepared: &Prepared, plan: &Plan) -> (Vec<usize>, Option<f64>) {
    let (mut copies, mut inputs) = (Vec::new(), 0.0);
    // Most states show on their first samples that they are none.
    let start = plan.design.on(plan.design.runs(0..plan.design.samples().min(200)));
    for input in &prepared.recording.inputs {
        let is_copy = |state: &Series| {
            [(&start, 0.9), (&plan.design, 0.9995)].into_iter().all(|(design, least)| {
                let [a, b] =
                    [input, state].map(|series| standardised(&design.sampled(&series.values)));
                correlation(&a, &b, 0).abs() > least
            })
        };
        let before = copies.len();
        copies.extend(
            (0..)
                .zip(&prepared.recording.states)
                .filter(|state| is_copy(state.1))
                .map(|state| state.0),
        );
        inputs += f64::from(copies.len() > before);
    }
    (copies, (inputs > 0.0).then_some(inputs))
}

/// The states as they were recorded, before anything was mended.
pub fn outline(prepared: &Prepared) -> Outline {
    let (rows, names) = (prepared.table.rows(), prepared.settings.states.iter().flatten());
    let size = rows.div_ceil(STRETCHES);
    let mut extents = vec![[f64::INFINITY, f64::NEG_INFINITY]; rows.div_ceil(size)];
    for column in names.filter_map(|name| prepared.table.find(name).ok()) {
        let values = &prepared.table.columns[column].values;
        let Some(spread) = Spread::of_slice(values) else { continue };
        for (extent, values) in extents.iter_mut().zip(values.chunks(size)) {
            let own = stats::finite_extent(values).into_iter().filter(|x| x.is_finite());
            let [low, high] = stats::extent(own.map(|x| spread.standard(x).clamp(-1e6, 1e6)));
            *extent = [extent[0].min(low), extent[1].max(high)];
        }
    }
    let stretches = extents.into_iter().enumerate().filter(|(_, [low, high])| low <= high);
    let stretches = stretches.map(|(at, [low, high])| {
        [
            (at * size + size.div_ceil(2)).min(rows) as f64,
            (100.0 * low).round() / 100.0,
            (100.0 * high).round() / 100.0,
        ]
    });
    Outline { rows, stretches: stretches.collect() }
}

fn of_channels(prepared: &Prepared, plan: &Plan) -> Vec<Warning> {
    let (recording, copies) = (&prepared.recording, copies(prepared, plan).0);
    let (mut spiky, mut dead) = (Vec::new(), Vec::new());
    for (index, state) in recording.states.iter().enumerate() {
        let values = plan.standardised(&state.values);
        dead.extend(death(&values).map(|share| (index, share)));
        spiky.extend((stats::kurtosis(&values) > SPIKY_KURTOSIS).then_some(index));
    }
    let names =
        |chosen: &[usize]| listed(chosen.iter().map(|&index| &recording.states[index].name));
    let without = |warning: Warning, chosen: &[usize]| {
        let unwanted: Vec<usize> =
            chosen.iter().map(|&index| recording.states[index].column).collect();
        let mut kept: Vec<usize> =
            recording.states.iter().map(|s| s.column).filter(|c| !unwanted.contains(c)).collect();
        kept.dedup();
        let label = if chosen.len() == 1 { "Ignore this column" } else { "Ignore these columns" };
        if kept.is_empty() {
            warning
        } else {
            warning.cured(label, |s| s.states = Some(prepared.table.names(&kept)))
        }
    };

    let mut warnings = Vec::new();
    if !copies.is_empty() {
        let message = format!(
            "A copy of the input is among the states: {}. It adds 1 at delay 0 that the system \
             did not compute.",
            names(&copies)
        );
        warnings.push(without(Warning::new("state-copies-input", message), &copies));
    }
    let is_reading = |index: &usize| {
        let name = &prepared.table.columns[recording.states[*index].column].name;
        !copies.contains(index)
            && recording.inputs.iter().any(|input| names::is_reading_of(name, &input.name))
    };
    let readings: Vec<usize> = (0..recording.states.len()).filter(is_reading).collect();
    if let Some(&first) = readings.first().filter(|_| readings.len() < recording.states.len()) {
        let message = format!(
            "By its name, the state “{}” is the input as measured. Its memory would then be that \
             of the apparatus, and be added to the system’s own.",
            shortened(&prepared.table.columns[recording.states[first].column].name)
        );
        warnings.insert(0, without(Warning::new("state-copies-input", message), &readings));
    }
    let cleaned = [prepared.settings.detrend, prepared.settings.temporal].contains(&Some(true));
    let drifting = if cleaned { Vec::new() } else { drifting(recording, plan) };
    if !drifting.is_empty() {
        let (which, shares): (Vec<usize>, Vec<f64>) = drifting.into_iter().unzip();
        let message = format!(
            "Slow drift makes up as much as {} of the variance of {}. The input does not explain \
             drift, so it lowers the capacities.",
            percent(stats::extent(shares)[1]),
            names(&which)
        );
        let warning = Warning::new("drift", message);
        warnings.push(match is_curable(recording, plan, &which) {
            true => warning.cured("Subtract the trend", |s| s.detrend = Some(true)),
            false => warning,
        });
    }
    if !dead.is_empty() {
        let (which, shares): (Vec<usize>, Vec<f64>) = dead.into_iter().unzip();
        let message = format!(
            "The response of {} stops partway, the first after about {} of the record. A state that is silent for \
             part of the time has less capacity than it had while it worked.",
            names(&which),
            percent(stats::extent(shares)[0])
        );
        warnings.insert(0, without(Warning::new("device-changed", message), &which));
    }
    warnings.extend(trials::difference(recording, plan).map(|share| {
        let message = format!(
            "The trials differ too much to be pooled: about {} of the response to the input is not common to \
             them. One readout has to serve them all, which lowers the capacities. Analyse each by itself.",
            percent(share)
        );
        Warning::new("device-changed", message)
    }));
    if !spiky.is_empty() {
        let message = format!(
            "A few extreme values dominate {}. If they are glitches, they hide what those states \
             compute.",
            names(&spiky)
        );
        warnings.push(without(Warning::new("heavy-tails", message), &spiky));
    }
    warnings
}

/// The share of the samples after which a state all but stands still, if it had been lively until then.
fn death(values: &[f64]) -> Option<f64> {
    let size = (values.len() / 40).max(20);
    let swing = |block: &[f64]| {
        let steps = block.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        stats::mean(&steps.collect::<Vec<_>>())
    };
    let swings: Vec<f64> = values.chunks_exact(size).map(swing).collect();
    let usual = stats::median(swings.get(..4)?.to_vec())?;
    let alive = swings.iter().rposition(|&swing| swing > 0.1 * usual)? + 1;
    // A state that fires in rare bursts, or a transient that fades, is never steadily lively.
    let is_steady = alive >= 4 && swings[..alive - 1].iter().all(|&swing| swing > 0.3 * usual);
    (is_steady && swings.len() - alive >= 2).then(|| alive as f64 / swings.len() as f64)
}

/// Suggests temporal capacity for states that oscillate or drift by themselves.
fn time_varying(prepared: &Prepared, plan: &Plan, drifts: bool) -> Option<Warning> {
    if prepared.settings.temporal == Some(true) {
        return None;
    }
    let cause = match prepared.recording.oscillations(&plan.analysed(), 1, 1 << 19).first() {
        Some(frequency) => format!(
            "The states oscillate by themselves, once in {} steps.",
            significant(1.0 / frequency, 4)
        ),
        None if drifts => {
            "States that drift may also respond differently as time goes on.".to_owned()
        }
        None => return None,
    };
    let message = format!(
        "{cause} Plain capacity misses whatever is computed with a strength that changes in time."
    );
    Some(
        Warning::new("time-varying", message)
            .cured("Measure temporal capacity", |s| s.temporal = Some(true)),
    )
}

fn too_few(samples: usize, states: &Whitening) -> Option<Warning> {
    let rank = states.white.rank();
    let enough = (SAMPLES_PER_RANK * rank).max(100);
    (samples < enough).then_some(())?;
    let message = format!(
        "{} are few for a rank of {rank}: chance alone gives every target {:.2}, so only large \
         terms can be found. Record at least {}, or analyse fewer directions.",
        counted(samples, "sample"),
        rank as f64 / samples as f64,
        counted(enough, "step")
    );
    let (warning, affordable) =
        (Warning::new("too-few-samples", message), samples / SAMPLES_PER_RANK);
    match states.white.singular_values().get(affordable - 1..=affordable) {
        Some(&[kept, dropped]) if affordable < rank && kept > dropped => {
            let cut = significant((kept * dropped).sqrt(), 6).parse().ok();
            let label = format!("Keep the {}", counted(affordable, "strongest direction"));
            Some(warning.cured(label, |s| s.rank_cut = cut))
        }
        _ => Some(warning),
    }
}

fn transient_finding(prepared: &Prepared, plan: &Plan) -> Option<Warning> {
    let start = format!(
        "The states start far from their usual range and need about {} to settle",
        counted(plan.transient, "step")
    );
    if plan.transient > plan.washout {
        let rows = plan.transient * prepared.hold;
        let warning = Warning::new(
            "transient",
            format!("{start}. The washout is shorter, which lowers the capacities."),
        );
        return Some(warning.cured(format!("Drop the first {}", counted(rows, "row")), |s| {
            s.washout = Some(rows as u32)
        }));
    }
    let decisive =
        plan.transient == plan.washout && plan.transient > 0 && prepared.settings.washout.is_none();
    decisive.then(|| Warning::new("transient", format!("{start}, so the washout drops them.")))
}
