//! What limits a system, and what would help most, in one sentence.

use super::schema::Report;
use super::split::{Rest, Split};
use super::whole::Ceiling;

/// The share of the rank from which a part is worth acting on.
const MATERIAL: f64 = 0.05;

/// `None` if nothing is known of the whole capacity.
pub fn sentence(report: &Report) -> Option<String> {
    let split = Split::of(report);
    match &report.ceiling {
        Some(ceiling) => Some(measured(report, ceiling, &split)),
        None => {
            report.projected.as_ref().map(|projected| judged(report, projected.bounded, &split))
        }
    }
}

fn measured(report: &Report, ceiling: &Ceiling, split: &Split) -> String {
    let [fine, locked, noise] = [Rest::TooFine, Rest::Locked, Rest::Noise].map(|p| split.amount(p));
    let (material, total) = (MATERIAL * split.rank, ceiling.total);
    if report.has_unlike_repeats() {
        return format!(
            "The repeats differ by more than noise, which lowers the ceiling to {total:.2}; a \
             steadier set-up would help most."
        );
    }
    if split.is_suspect {
        return format!(
            "Of the rank, {total:.2} repeats from run to run, but the input does not account for \
             it; repeat a second, different input to tell fine terms from what is locked to the start."
        );
    }
    if locked > noise.max(material) {
        return format!(
            "What is locked to the start of a run, and ignores the input, takes {locked:.2} of the \
             rank; a longer washout or a stronger drive would help most."
        );
    }
    if noise <= material {
        return filled(fine > material);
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
    if fine > 2.0 * noise {
        return format!(
            "Noise takes only {noise:.2} of the rank, but {fine:.2} lies in terms that were not \
             resolved; a longer record or a wider search would resolve more of them."
        );
    }
    format!("Noise limits this system, taking {noise:.2} of the rank: {remedy}.")
}

fn filled(has_fine_terms: bool) -> String {
    let longer = if has_fine_terms { ", and a longer record would resolve more of it" } else { "" };
    format!(
        "The number of states limits this system, since its capacity all but fills the rank: only \
         more channels would raise it{longer}."
    )
}

fn judged(report: &Report, bounded: bool, split: &Split) -> String {
    let ([low, high], material) = (split.whole.interval, MATERIAL * split.rank);
    if low >= split.rank - material {
        return filled(split.rank - split.resolved > material);
    }
    if report.terms.is_empty() {
        return "One recording cannot tell noise from a response too fine to resolve: record a \
                repeat of the same input."
            .into();
    }
    let digits = if high - low > 0.1 { 1 } else { 3 };
    let [from, to] = [low, high].map(|end| format!("{end:.digits$}"));
    if !bounded && report.settings.search.is_some() {
        return format!(
            "The whole capacity lies between {from} and {to}, since terms may go on beyond the \
             given search: let the search grow by itself, or record a repeat of the same input."
        );
    }
    if bounded && high < split.rank - 2.0 * material {
        return format!(
            "Noise probably limits this system, since its total is heading for {from} to \
             {to}: record a repeat of the same input, to confirm that and see what averaging would buy."
        );
    }
    format!(
        "The whole capacity lies between {from} and {to}, and noise cannot yet be told from \
         terms too fine to resolve: record a repeat of the same input."
    )
}
