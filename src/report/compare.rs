//! Whether two results differ.

use super::schema::Report;
use super::split::Split;
use crate::text::capacity;

/// The resolved totals also differ with the records' lengths, and with how finely the capacity is
/// spread. So only the whole capacities can support a claim.
pub fn sentence(reports: [&Report; 2]) -> String {
    let [pinned, present] = reports.map(Split::of);
    let against = |a: f64, b: f64| format!("{} against {} pinned", capacity(a), capacity(b));
    let resolved = format!("The resolved total is {}.", against(present.resolved, pinned.resolved));
    if reports.iter().any(|report| report.has_unlike_repeats()) {
        return format!(
            "{resolved} The whole capacities cannot be compared, since repeats differ by more than noise."
        );
    }
    let (is_measured, [pinned, present]) =
        (pinned.is_measured && present.is_measured, [pinned.whole, present.whole]);
    let change = present.total - pinned.total;
    let [lower, upper] = if change > 0.0 { [pinned, present] } else { [present, pinned] };
    let margins = [lower.interval[1] - lower.total, upper.total - upper.interval[0]];
    // Errors of measurement are independent. Two projections may well be wrong in opposite ways.
    let allowed =
        if is_measured { 1.1 * margins[0].hypot(margins[1]) } else { margins[0] + margins[1] };
    if change.abs() > allowed.max(5e-4) {
        return format!(
            "{resolved} The whole capacity is {}: {} {}, which is beyond the ±{} that chance allows.",
            against(present.total, pinned.total),
            capacity(change.abs()),
            if change > 0.0 { "more" } else { "less" },
            capacity(allowed)
        );
    }
    let [now, before] = [present, pinned].map(|whole| whole.interval.map(capacity).join(" to "));
    let is_vague = !is_measured && allowed > 0.01 * upper.total;
    format!(
        "{resolved} The whole capacities cannot be told apart: {now} against {before} pinned.{}",
        if is_vague { " A repeat of each recording would measure them." } else { "" }
    )
}
