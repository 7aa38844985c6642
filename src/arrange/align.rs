//! Tables side by side: which rows of each belong to which step of the input.

use crate::error::{Result, refuse};
use crate::memory::Memory;
use crate::read::part::Part;
use crate::read::reading::Join;
use crate::table::{Content, Table, limits, names, timeline};
use crate::text::{counted, grouped, listed, shortened};

/// For each step of the input, `each` rows of a part. `None` is a gap.
struct Picks {
    each: usize,
    rows: Vec<Option<usize>>,
}

/// One table from the `parts`, of which the first sets the steps.
pub fn side_by_side(mut parts: Vec<Part>, join: Option<Join>, memory: Memory) -> Result<Table> {
    let mut whole = Table::default();
    let titles = listed(parts.iter().map(|part| &part.title));
    whole.notes.push(format!("{titles} were put side by side."));
    let picks = parts.iter().map(|part| picks(&parts[0], part, join, &mut whole));
    let picks = picks.collect::<Result<Vec<_>>>()?;
    let each = picks.iter().map(|picks| picks.each).max().unwrap_or(1);
    if picks.iter().any(|picks| each % picks.each != 0) {
        refuse!(
            "{} are sampled at rates that do not fit together.",
            listed(parts.iter().map(Part::described));
            "keep the states of one rate";
            Arrays: "choose the arrays"
        );
    }
    let rows = parts[0].rows() as u64 * each as u64;
    limits::check_cells(rows, parts.iter().map(Part::width).sum(), memory.into())?;

    for (part, picks) in parts.iter_mut().zip(picks) {
        spread(&mut part.table, &picks.rows, each / picks.each);
        part.name_by_label();
        let earlier = whole.columns.len();
        for mut column in std::mem::take(&mut part.table.columns) {
            if part.named && whole.columns[..earlier].iter().any(|other| other.name == column.name)
            {
                if timeline::is_clock(&column) {
                    continue;
                }
                column.name = format!("{} {}", part.label, column.name);
            }
            whole.columns.push(column);
        }
        whole.notes.append(&mut part.table.notes);
        whole.warnings.append(&mut part.table.warnings);
    }
    let names = whole.columns.iter().map(|column| names::of_field(&column.name)).collect();
    for (column, name) in whole.columns.iter_mut().zip(names::made_unique(names, "column")) {
        column.name = name;
    }
    whole.hold = (each > 1).then_some(each);
    Ok(whole)
}

/// The rows of `part` in each step of `base`, and the row at which the first step begins, going by their time
/// stamps.
pub fn by_stamps(base: &Part, part: &Part) -> Option<[f64; 2]> {
    let (slow, fast) = (Clock::of(base)?, Clock::of(part)?);
    slow.picks(&fast).map(|_| [slow.step / fast.step, (slow.span[0] - fast.span[0]) / fast.step])
}

/// Holds each of the picked rows for `repeats` rows, through which clocks run on.
fn spread(table: &mut Table, rows: &[Option<usize>], repeats: usize) {
    let clocks = table.columns.iter().map(|column| {
        let runs = repeats > 1 && column.content == Content::Numbers && timeline::is_clock(column);
        runs.then(|| timeline::usual_step(&column.values)).flatten()
    });
    let clocks: Vec<_> = clocks.collect();
    table.pick(&rows.iter().flat_map(|&row| std::iter::repeat_n(row, repeats)).collect::<Vec<_>>());
    for (column, step) in table.columns.iter_mut().zip(clocks) {
        let Some(step) = step else { continue };
        for (row, stamp) in column.values.iter_mut().enumerate() {
            *stamp += step * (row % repeats) as f64 / repeats as f64;
        }
    }
}

fn picks(base: &Part, part: &Part, join: Option<Join>, whole: &mut Table) -> Result<Picks> {
    let (steps, rows) = (base.rows(), part.rows());
    let each = ((rows + steps / 2) / steps).max(1);
    let counted_from = |first: i64| {
        let row = |at: usize| usize::try_from(first + at as i64).ok().filter(|&row| row < rows);
        Picks { each, rows: (0..steps * each).map(row).collect() }
    };
    let spare = rows as i64 - (steps * each) as i64;
    let [ours, theirs] = [part, base].map(|part| shortened(&part.title));
    if let Some(join) = join {
        if spare != 0 {
            let (count, end) = (spare.unsigned_abs() as usize, join == Join::End);
            whole.notes.push(format!(
                "{ours} has {} {} than {theirs} needs, at the {}.",
                counted(count, "row"),
                if spare > 0 { "more" } else { "fewer" },
                if end { "start" } else { "end" }
            ));
        }
        return Ok(counted_from(if join == Join::End { spare } else { 0 }));
    }
    if let (Some(slow), Some(fast)) = (Clock::of(base), Clock::of(part)) {
        let near = |a: f64, b: f64| (a - b).abs() <= 1.01 * slow.step;
        if spare == 0 && near(slow.span[0], fast.span[0]) && near(slow.span[1], fast.span[1]) {
            return Ok(counted_from(0));
        }
        if let Some(picks) = slow.picks(&fast) {
            whole.notes.push(format!("{ours} was lined up with {theirs} by their time stamps."));
            return Ok(picks);
        }
        let doubt = format!(
            "The time stamps of {ours} and {theirs} do not agree, so their rows were paired in order."
        );
        whole.warnings.push(("uneven-time", doubt));
    }
    if spare != 0 {
        refuse!(
            "{ours} has {} and {theirs} has {}, so it is not clear which belong together. The \
             states need the input's number of rows or a multiple of it, or both need a time \
             column.", counted(rows, "row"), grouped(steps as u64);
            Join: "otherwise say whether they start or end together";
            Nodes: "give the number of nodes if it is an oscilloscope trace";
            Arrays: "choose other arrays"
        );
    }
    Ok(counted_from(0))
}

/// Time stamps in seconds that never fall, with those of gaps filled in.
struct Clock {
    stamps: Vec<f64>,
    step: f64,
    span: [f64; 2],
}

impl Clock {
    fn of(part: &Part) -> Option<Self> {
        let column = timeline::clock(&part.table).filter(|column| timeline::is_time(column))?;
        let unit = timeline::unit(column)?;
        let step = unit * timeline::usual_step(&column.values)?;
        let mut stamps: Vec<f64> = column.values.iter().map(|stamp| stamp * unit).collect();
        for row in 1..stamps.len() {
            if stamps[row].is_nan() {
                stamps[row] = stamps[row - 1] + step;
            }
        }
        let span = [stamps[0], stamps[stamps.len() - 1]];
        stamps.is_sorted().then_some(Self { stamps, step, span })
    }

    /// The first rows of `fast` in each of these steps, if the two clocks cover the same time.
    fn picks(&self, fast: &Self) -> Option<Picks> {
        let length = |[from, to]: [f64; 2]| to - from;
        let shared = [self.span[0].max(fast.span[0]), self.span[1].min(fast.span[1])];
        let each = (self.step / fast.step + 0.05) as usize;
        if 2.0 * length(shared) < length(self.span).max(length(fast.span))
            || !(1..=4 * fast.stamps.len() / self.stamps.len()).contains(&each)
        {
            return None;
        }
        let slack = fast.step / 4.0;
        let rows = self.stamps.iter().enumerate().flat_map(|(step, &from)| {
            let to = self.stamps.get(step + 1).map_or(from + self.step, |&next| next);
            let first = fast.stamps.partition_point(|&stamp| stamp < from - slack);
            let fits = move |node: usize, stamp: f64| {
                stamp < to - slack && stamp < from + (node + 1) as f64 * fast.step
            };
            (0..each).map(move |node| {
                fast.stamps.get(first + node).filter(|&&at| fits(node, at)).map(|_| first + node)
            })
        });
        Some(Picks { each, rows: rows.collect() })
    }
}
