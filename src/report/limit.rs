//! What limits a system, and what would help most, in one sentence.

use super::schema::Report;
use super::split::MATERIAL;
use super::whole::{Basis, Cause, Ceiling, Whole};
use crate::text::counted;

/// It follows from the largest cause of the rest. `None` if nothing is known of the whole capacity.
pub fn sentence(report: &Report) -> Option<String> {
    let (whole, rank) = (report.whole?, report.rank as f64);
    if report.has_unlike_repeats() {
        return Some(format!(
            "The repeats differ by more than noise, which lowers the ceiling to {:.2}; a steadier \
             set-up would help most.",
            report.ceiling.as_ref()?.total
        ));
    }
    let least = if whole.is_measured() { whole.total } else { whole.interval[0] };
    if least >= (1.0 - MATERIAL) * rank {
        return Some(filled(report, whole));
    }
    if whole.basis == Basis::Fit && report.has_changed() {
        return Some(format!(
            "The response changes within the recording, so one readout holds only {:.2}, and each part may hold more: a \
             steadier set-up, or an analysis of each part, would help most.",
            whole.total
        ));
    }
    let is_suspect = whole.basis == Basis::Fit && report.ceiling.is_some();
    if is_suspect && report.taken_by(Cause::Unknown) > MATERIAL * rank {
        return Some(unknown(report, whole));
    }
    let rest = report.causes().into_iter().max_by(|a, b| a.amount.total_cmp(&b.amount));
    let Some(rest) = rest.filter(|rest| rest.amount > 0.5 * MATERIAL * rank) else {
        return Some(unknown(report, whole));
    };
    let amount = rest.amount;
    Some(match (rest.cause, &report.ceiling) {
        (Cause::Start, _) => format!(
            "This system does not forget its start, which takes {amount:.2} of the rank: weaker \
             feedback or a stronger drive would help most."
        ),
        (Cause::Time, _) => format!(
            "What follows the clock and ignores the input, as drift, hum and free oscillation do, takes \
             {amount:.2} of the rank: a longer washout, a steadier set-up or a stronger drive would help most."
        ),
        (Cause::Noise, Some(ceiling)) => measured_noise(report, ceiling, amount),
        (Cause::Noise, None) if whole.is_measured() => format!(
            "Noise limits this system, taking {amount:.2} of the rank: repeats of the input would show \
             what averaging can buy."
        ),
        (Cause::Noise, None) if whole.total > 0.0 => format!(
            "Noise probably limits this system, since {amount:.2} of the rank cannot be told from it: \
             record a repeat of the same input, to confirm that and see what averaging would buy."
        ),
        _ => unknown(report, whole),
    })
}

fn measured_noise(report: &Report, ceiling: &Ceiling, noise: f64) -> String {
    let (material, total) = (MATERIAL * report.rank as f64, ceiling.total);
    let fine = report.too_fine();
    if fine > 2.0 * noise {
        return format!(
            "Noise takes only {noise:.2} of the rank, but {fine:.2} lies in terms that were not \
             resolved; a longer record or a wider search would resolve more of them."
        );
    }
    let averaged = if report.settings.average == Some(true) { ceiling.repeats } else { 1 };
    let more = ceiling.averaging.iter().find(|more| more.repeats >= 4 * averaged);
    let remedy = match more.filter(|more| more.total - total > (0.4 * material).min(0.2 * total)) {
        Some(more) => format!(
            "averaging {} repeats would raise its whole capacity from {total:.2} to about {:.1}",
            more.repeats, more.total
        ),
        None => {
            "averaging would add little, so more channels that follow the input would help most"
                .into()
        }
    };
    format!("Noise limits this system, taking {noise:.2} of the rank: {remedy}.")
}

fn filled(report: &Report, whole: Whole) -> String {
    let has_fine_terms = whole.total - report.total > MATERIAL * report.rank as f64;
    let longer = if has_fine_terms { ", and a longer record would resolve more of it" } else { "" };
    if 10 * report.rank < 9 * report.states.len() {
        return format!(
            "The rank limits this system: its capacity all but fills it, and the {} span only {}. \
             States that differ more from one another would raise it{longer}.",
            counted(report.states.len(), "state"),
            counted(report.rank, "direction")
        );
    }
    format!(
        "The number of states limits this system, since its capacity all but fills the rank: only \
         more channels would raise it{longer}."
    )
}

fn unknown(report: &Report, whole: Whole) -> String {
    let [low, high] = whole.interval;
    let digits = if high - low > 0.1 { 1 } else { 3 };
    let between = format!("The whole capacity lies between {low:.digits$} and {high:.digits$}");
    let amount = report.taken_by(Cause::Unknown);
    match (whole.basis, &report.ceiling) {
        (Basis::Fit, Some(ceiling)) => format!(
            "Of the rank, {:.2} repeats from run to run, but the input does not account for it; repeat a \
             second, different input to tell fine terms from what is locked to the start.",
            ceiling.total
        ),
        (Basis::Repeats, _) => format!(
            "The repeats stay apart by {amount:.2} of the rank, in a way that their own past foretells. \
             That may be chaos, or noise that the device remembers: runs from one well-defined start would tell."
        ),
        (Basis::Reruns, _) => {
            format!(
                "{between}, and {amount:.2} of the rank has no cause that further runs could show."
            )
        }
        _ if matches!(report.source, super::Source::Simulation { .. }) => {
            format!("{between}; a longer run would narrow that.")
        }
        _ if whole.total == 0.0 => "One recording cannot tell noise from a response too fine to \
                                         resolve: record a repeat of the same input."
            .into(),
        _ if report.settings.search.is_some()
            && report.projected.as_ref().is_some_and(|p| !p.bounded) =>
        {
            format!(
                "{between}, since terms may go on beyond the given search: let the search grow by \
                 itself, or record a repeat of the same input."
            )
        }
        _ => format!(
            "{between}, and this recording cannot tell what takes {amount:.2} of the rank: record a repeat \
             of the same input, or a paired drive."
        ),
    }
}
