//! What a target costs, in arithmetic operations. An automatic search keeps to budgets of these.

use super::scan;
use crate::basis::design::Design;

/// Of its sums against `width` series. Building one of its values counts for 16.
pub fn of_sums(design: &Design, width: usize) -> f64 {
    design.samples() as f64 * (2 * width + 16) as f64
}

/// Of scanning every frequency against `width` series.
pub fn of_scan(design: &Design, width: usize) -> f64 {
    (scan::size(design, width) * width.div_ceil(2)) as f64 * 300.0
}
