//! How much can be read. A browser's 4 GB of memory has to hold the numbers and their analysis.

use crate::error::{Error, Result, refuse};
use crate::text::{counted, grouped};
use std::cell::Cell;

/// Of a file, and of what it unpacks to.
pub const MAX_BYTES: u64 = 4_000_000_000;
pub const MAX_ROWS: u64 = 50_000_000;
pub const MAX_COLUMNS: usize = 5000;
/// Of all files together.
pub const MAX_CELLS: u64 = 200_000_000;

thread_local! {
    /// The bytes that the device can spare, where that is known.
    pub static SPARE: Cell<f64> = const { Cell::new(f64::INFINITY) };
}

/// Refuses work that needs more memory than the device can spare. `what` gives a plural subject.
pub fn check_memory(bytes: f64, what: &dyn Fn() -> String, remedy: &str) -> Result<()> {
    if bytes > SPARE.get() {
        let [needed, spare] =
            [bytes, SPARE.get()].map(|bytes| grouped((bytes / 1e7).ceil() as u64 * 10));
        refuse!(
            "{} need about {needed} MB of memory, and this device can spare about {spare} MB. \
             {remedy}, or run the caplab command on a larger computer.",
            what()
        );
    }
    Ok(())
}

/// `what` is the subject and verb of a sentence, such as "The file has".
pub fn too_large(what: &str, bytes: u64, limit: u64) -> Error {
    let [size, limit] = [bytes, limit].map(|bytes| grouped(bytes.div_ceil(1_000_000)));
    Error(format!("{what} {size} MB, and the limit is {limit} MB. Keep fewer rows or columns."))
}

pub fn check_bytes(what: &str, bytes: u64, limit: u64) -> Result<()> {
    if bytes > limit { Err(too_large(what, bytes, limit)) } else { Ok(()) }
}

/// `taken` counts the cells of other tables that are in memory.
pub fn check_cells(rows: u64, columns: usize, taken: u64) -> Result<()> {
    if columns > MAX_COLUMNS {
        refuse!(
            "The table has {}, and the limit is {}. Keep fewer channels, or if they are the other \
             way round, set the layout (--layout).",
            counted(columns, "channel"),
            grouped(MAX_COLUMNS as u64)
        );
    }
    if rows > MAX_ROWS {
        refuse!("The table has more than the limit of {} rows. Keep fewer.", grouped(MAX_ROWS));
    }
    let cells = rows * columns as u64 + taken;
    if cells > MAX_CELLS {
        refuse!(
            "The data have more than the limit of {} cells. Keep fewer rows or columns.",
            grouped(MAX_CELLS)
        );
    }
    // Columns are moved as they grow, which takes up to half as much again.
    let what = || format!("Some {} cells", grouped(cells));
    check_memory(12.0 * cells as f64, &what, "Keep fewer rows or columns")
}

/// Makes room for `total` items in all.
pub fn reserve<T>(items: &mut Vec<T>, total: usize) -> Result<()> {
    if items.try_reserve_exact(total.saturating_sub(items.len())).is_err() {
        refuse!("There is not enough memory for the data. Keep fewer rows or columns.");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_device_refuses_a_table_that_a_large_one_takes() {
        assert!(check_cells(1_000_000, 50, 0).is_ok());
        SPARE.set(4.5e8);
        assert!(check_cells(1_000_000, 30, 0).is_ok());
        let message = check_cells(1_000_000, 30, 20_000_000).unwrap_err().0;
        assert!(message.contains("about 600 MB") && message.contains("450 MB"), "{message}");
    }
}
