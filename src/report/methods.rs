//! A paragraph for a paper's methods section.

use super::origin;
use super::schema::Report;
use super::whole::Basis;
use crate::data::Source;
use crate::finding::{Repair, Warning};
use crate::settings::{Method, Regime};
use crate::text::{capacity, counted, listed, percent, significant};
use serde::{Deserialize, Serialize};

pub const CITATION: &str = "T. Kubota, H. Takahashi and K. Nakajima, Phys. Rev. Research 3, 043135 \
                        (2021), doi:10.1103/PhysRevResearch.3.043135";

pub fn paragraph(report: &Report) -> String {
    let settings = &report.settings;
    let kind = if report.temporal.is_some() { "temporal information" } else { "information" };
    let mut sentences = vec![format!(
        "We measured the {kind} processing capacity [{CITATION}] with Capacity Lab {}.",
        report.version
    )];
    if let Source::Simulation { simulation } = &report.source {
        sentences.push(simulation.described());
    }
    sentences.extend(origin::layout(&report.source));
    sentences.extend(report.alignment.as_ref().map(|alignment| {
        let [from, to] = alignment.settled.map(percent);
        let drift = match alignment.drift {
            ..0.05 => String::new(),
            drift => format!(", following a clock drift of up to {drift:.1} samples"),
        };
        format!(
            "The trace was cut into {} for each input value, with a period of {} samples from sample {:.1}{drift}. \
             Each node was averaged from {from} to {to} of its length.",
            counted(alignment.nodes, "virtual node"),
            significant(alignment.period, 7),
            alignment.offset
        )
    }));
    sentences.extend(
        Repair::line(&report.repairs)
            .map(|line| format!("The recording was mended before the analysis. {line}")),
    );
    sentences.extend(
        (settings.as_recorded == Some(true))
            .then(|| "The rows were taken as recorded, with no check for faults.".into()),
    );
    sentences.extend(settings.rows.as_ref().map(|rows| format!("Only the rows {rows} were used.")));
    sentences.extend(report.is_memoryless().then(|| {
        "The system was taken to have no memory, so the rows were analysed in a random order."
            .into()
    }));
    sentences.extend(preparation(report));
    sentences.extend(report.ceiling.as_ref().map(|ceiling| {
        let subject = match settings.average {
            Some(true) => "the capacities are those of that mean",
            _ => "scaled by the covariance of a single run",
        };
        format!(
            "The input ({}) was played {} times. Terms were estimated on the mean of the centred \
             repeats, and {subject}.",
            counted(ceiling.sequences, "sequence"),
            ceiling.repeats
        )
    }));
    let trials = if report.trials > 1 {
        format!(" in each of {} trials", report.trials)
    } else {
        String::new()
    };
    sentences.push(format!(
        "We analysed {} of {} (rank {} at a relative singular value of {:.1e}), after a washout of {}{trials}.",
        counted(report.samples, "sample"),
        counted(report.states.len(), "state"),
        report.rank,
        report.rank_cut,
        counted(report.washout, "step")
    ));
    let search = if settings.search.is_some() { "The search" } else { "An automatic search" };
    sentences.push(format!(
        "{} {search} covered {}, \
         including all up to {} (total degree:longest delay).",
        targets(report, &listed(report.inputs.iter().map(|name| format!("“{name}”")))),
        counted(report.targets_searched, "target"),
        report.search
    ));
    sentences.push(estimator(report));
    let interval = report.total_interval.map_or(String::new(), |ends| {
        format!(" (95% interval {}, from 32 blocks of time)", ends.map(capacity).join(" to "))
    });
    sentences.push(format!(
        "The total capacity of the resolved terms was {}{interval}.",
        capacity(report.total)
    ));
    sentences.extend(whole(report));
    sentences.extend(report.nonlinearity.as_ref().and_then(|found| found.beyond).map(|share| {
        format!("On held-out samples, the better of a static encoder and a static detector around a linear system left {} of the channels’ nonlinear response.", percent(share))
    }));
    sentences.extend(report.task.as_ref().map(|task| {
        // A stored report may be of a readout that was tested only on its last samples.
        if task.test_samples > task.training_samples {
            return format!(
                "A ridge readout for {} had an NRMSE of {:.3} in five-fold cross-validation over {}, with its penalty chosen within the training folds.",
                task.name,
                task.nrmse,
                counted(task.test_samples, "sample")
            );
        }
        format!(
            "A least-squares readout with an intercept, trained on the first {} for {}, had an NRMSE of {:.3} on the remaining {}.",
            counted(task.training_samples, "sample"),
            task.name,
            task.nrmse,
            counted(task.test_samples, "sample")
        )
    }));
    sentences.extend(warnings(report));
    sentences.join(" ")
}

/// Each with its finding. The advice that follows a finding is left out.
fn warnings(report: &Report) -> Option<String> {
    let findings = report.warnings.iter().map(|Warning { code, message, .. }| {
        let finding = match message.split_once(". ") {
            Some((first, _)) if !code.ends_with("-dropped") && code != "task-failed" => first,
            _ => message.trim_end_matches('.'),
        };
        format!(" {finding}.")
    });
    let count = report.warnings.len();
    (count > 0).then(|| {
        format!("The analysis gave {}.{}", counted(count, "warning"), findings.collect::<String>())
    })
}

fn whole(report: &Report) -> Vec<String> {
    let between = |ends: [f64; 2]| ends.map(capacity).join(" to ");
    let has_filters = report.by_degree.iter().any(|share| share.best() > share.capacity + 0.005);
    let filters = has_filters.then(|| {
        "The terms were then fitted together with products of filtered inputs, for the capacity that \
         is spread over many delays."
            .into()
    });
    let ceiling = report.ceiling.as_ref().map(|ceiling| {
        let locked = match ceiling.locked {
            Some(locked) => {
                format!("without the {} that did not depend on the input", capacity(locked.total))
            }
            None => "which includes any part that is locked to the start of a run".into(),
        };
        format!(
            "The noise ceiling, the trace of the covariance between repeats over that of one run, was \
             {} (95% interval {}, from a block jackknife), {locked}.",
            capacity(ceiling.total),
            between(ceiling.interval)
        )
    });
    let whole = report.best().map(|whole| {
        let (total, range) = (capacity(whole.total), between(whole.interval));
        match whole.basis {
            Basis::Fit => format!(
                "From the fit, its growth with the record’s length and its residual, the whole \
                 capacity was projected to be {total} (range {range})."
            ),
            Basis::Repeats => {
                format!("From the ceiling, the whole capacity was {total} ({range}).")
            }
            Basis::Reruns => format!(
                "The whole capacity, as what further runs from another start shared with this one, \
                 was {total} (95% interval {range})."
            ),
        }
    });
    let paired = report.paired.map(|paired| {
        format!(
            "Runs under the mirrored input gave an odd capacity of {} ({}) and an even one of {} ({}).",
            capacity(paired.odd),
            between(paired.odd_interval),
            capacity(paired.even),
            between(paired.even_interval)
        )
    });
    [filters, ceiling, whole, paired].into_iter().flatten().collect()
}

/// What was done to the recording before its analysis.
fn preparation(report: &Report) -> Vec<String> {
    let settings = &report.settings;
    let steps = [
        settings.shift.filter(|&rows| rows != 0).map(|rows| {
            let way = if rows > 0 { "below" } else { "above" };
            let rows = counted(rows.unsigned_abs() as usize, "row");
            format!("Each row of states was paired with the input {rows} {way} it.")
        }),
        settings.hold.filter(|&rows| rows > 1).map(|rows| {
            format!("The {rows} rows of each held input value were folded into virtual nodes.")
        }),
        (settings.innovations == Some(true))
            .then(|| "The input was replaced by its autoregressive innovations.".into()),
        (settings.detrend == Some(true)
            || report.temporal.as_ref().is_some_and(|temporal| temporal.detrended))
        .then(|| "A cubic trend was subtracted from each state.".into()),
        report
            .temporal
            .as_ref()
            .filter(|temporal| !temporal.oscillations.is_empty())
            .map(|_| "Free oscillation was subtracted from the states.".into()),
    ];

    let only = settings.only_repeat.map(|only| format!("Only repeat {only} was used."));
    origin::processing(&report.source).into_iter().chain(steps).chain([only]).flatten().collect()
}

fn targets(report: &Report, inputs: &str) -> String {
    let settings = &report.settings;
    let family = match settings.family.as_deref() {
        None | Some("sample") => "polynomials orthonormalised on the input sample".into(),
        Some("ranks") => "polynomials orthonormalised on the input’s ranks".into(),
        Some(name) => format!("polynomials of the {name} family"),
    };
    let waves =
        if report.temporal.is_some() { ", times a cosine and a sine at any frequency" } else { "" };
    format!("Targets were products of {family}, applied to delayed values of {inputs}{waves}.")
}

fn estimator(report: &Report) -> String {
    let settings = &report.settings;
    let alpha = settings.alpha.unwrap_or_default();
    match report.method {
        Method::Fit => {
            let how = match report.regime {
                Some(Regime::Joint) => "were fitted jointly by least squares",
                Some(Regime::Long) => {
                    "were sought on the start of the record and then on all of it. The strongest were \
                     fitted by least squares, and the others projected on their residual"
                }
                Some(Regime::Ordered) => {
                    "were orthonormalised in order of degree and delay and fitted by least squares"
                }
                None => "were fitted by least squares",
            };
            format!(
                "Targets that were significant at a family-wise level of {alpha} {how}, and \
                 capacities were computed from the bias-corrected coefficients."
            )
        }
        Method::Paper => format!(
            "A capacity was kept if it exceeded {} times the top {}% of 200 time-shuffled surrogates (seed {}).",
            settings.factor.unwrap_or_default(),
            significant(50.0 * alpha, 6),
            settings.seed.unwrap_or_default()
        ),
    }
}

/// How a report was made, in the sentences that analyses under the same settings have in common.
pub fn protocol(report: &Report) -> Vec<String> {
    let (settings, mut sentences) = (&report.settings, preparation(report));
    sentences.extend(report.alignment.as_ref().map(|alignment| {
        format!(
            "Each trace was cut into {} for each input value.",
            counted(alignment.nodes, "virtual node")
        )
    }));
    sentences.extend((settings.average == Some(true)).then(|| "Repeats were averaged.".into()));
    sentences.extend(
        settings.rank_cut.map(|cut| {
            format!("Directions below a relative singular value of {cut:e} were dropped.")
        }),
    );
    sentences.push(targets(report, "the input"));
    sentences.push(match &settings.search {
        Some(search) => format!("The search covered {search} (total degree:longest delay)."),
        None => "The search was automatic.".into(),
    });
    sentences.push(estimator(report));
    sentences.extend(
        report.task.as_ref().map(|task| {
            format!("A linear readout for {} was tested on held-out samples.", task.name)
        }),
    );
    sentences
}

/// How much a report analysed.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Extent {
    pub version: String,
    pub samples: usize,
    pub states: usize,
    pub repeats: usize,
    pub washout: usize,
    pub targets: usize,
}

impl Extent {
    pub fn of(report: &Report) -> Self {
        Self {
            version: report.version.clone(),
            samples: report.samples,
            states: report.states.len(),
            repeats: report.ceiling.as_ref().map_or(1, |ceiling| ceiling.repeats),
            washout: report.washout,
            targets: report.targets_searched,
        }
    }
}
