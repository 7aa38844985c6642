//! How much can be read. A browser's 4 GB of memory has to hold the numbers and their analysis.

use crate::error::{Result, refuse};
use crate::memory::Memory;
use crate::text::{counted, grouped, shortened};

pub const MAX_INPUTS: usize = 8;
/// For a system without memory.
pub const MAX_STATIC_INPUTS: usize = 32;
/// After folding.
pub const MAX_STATES: u64 = 2000;
/// Different values of a column that holds classes.
pub const MAX_LABELS: usize = 64;
pub const MAX_ROWS: u64 = 50_000_000;
pub const MAX_COLUMNS: usize = 5000;
/// Of all files together.
pub const MAX_CELLS: u64 = 200_000_000;

/// What is left for another table.
#[derive(Clone, Copy, Default)]
pub struct Room {
    pub memory: Memory,
    /// The cells of the other tables that are held.
    pub taken: u64,
}

impl From<Memory> for Room {
    fn from(memory: Memory) -> Self {
        Self { memory, taken: 0 }
    }
}

pub fn check_cells(rows: u64, columns: usize, room: Room) -> Result<()> {
    if columns > MAX_COLUMNS {
        refuse!(
            "The table has {}, and the limit is {}.", counted(columns, "channel"),
            grouped(MAX_COLUMNS as u64);
            "keep fewer channels";
            Layout: "if they are the other way round, set the layout"
        );
    }
    if rows > MAX_ROWS {
        refuse!("The table has more than the limit of {} rows.", grouped(MAX_ROWS); "keep fewer");
    }
    let cells = rows * columns as u64 + room.taken;
    if cells > MAX_CELLS {
        refuse!(
            "The data have more than the limit of {} cells.", grouped(MAX_CELLS);
            "keep fewer rows or columns"
        );
    }
    // Columns are moved as they grow, which takes up to half as much again.
    let what = || format!("Some {} cells", grouped(cells));
    room.memory.check(12.0 * cells as f64, &what, "keep fewer rows or columns")
}

/// Refuses columns, given by name and length, that are not equally long.
pub fn check_lengths<'a>(mut columns: impl Iterator<Item = (&'a str, usize)>) -> Result<()> {
    let Some(first) = columns.next() else { return Ok(()) };
    let Some(other) = columns.find(|column| column.1 != first.1) else { return Ok(()) };
    let [first, other] =
        [first, other].map(|(name, rows)| format!("“{}” has {rows}", shortened(name)));
    refuse!("{first} values, but {other}."; "give each column a value for every step")
}

/// Makes room for `total` items in all.
pub fn reserve<T>(items: &mut Vec<T>, total: usize) -> Result<()> {
    if items.try_reserve_exact(total.saturating_sub(items.len())).is_err() {
        refuse!("There is not enough memory for the data."; "keep fewer rows or columns");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_device_refuses_a_table_that_a_large_one_takes() {
        let small = Room::from(Memory(4.5e8));
        assert!(check_cells(1_000_000, 50, Room::default()).is_ok());
        assert!(check_cells(1_000_000, 30, small).is_ok());
        let crowded = Room { taken: 20_000_000, ..small };
        let message = check_cells(1_000_000, 30, crowded).unwrap_err().to_string();
        assert!(message.contains("about 600 MB") && message.contains("450 MB"), "{message}");
    }
}
