//! How much can be read. A browser's 4 GB of memory has to hold the numbers and their analysis.

use crate::error::{Error, Result, refuse};
use crate::text::{counted, grouped};

/// Of a file, and of what it unpacks to.
pub const MAX_BYTES: u64 = 4_000_000_000;
pub const MAX_ROWS: u64 = 50_000_000;
pub const MAX_COLUMNS: usize = 5000;
/// Of all files together.
pub const MAX_CELLS: u64 = 200_000_000;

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
    if rows * columns as u64 + taken > MAX_CELLS {
        refuse!(
            "The data have more than the limit of {} cells. Keep fewer rows or columns.",
            grouped(MAX_CELLS)
        );
    }
    Ok(())
}

/// Makes room for `total` items in all.
pub fn reserve<T>(items: &mut Vec<T>, total: usize) -> Result<()> {
    if items.try_reserve_exact(total.saturating_sub(items.len())).is_err() {
        refuse!("There is not enough memory for the data. Keep fewer rows or columns.");
    }
    Ok(())
}
