//! The sums Σzᵢzⱼ over pairs of targets.
//!
//! Making both targets m steps newer only moves the window of the sum, so it changes by m products
//! at each end of each run. Targets are therefore kept in *chains*: a *head*, and the same product
//! one step older, two steps older and so on. All pairs from two chains follow from the sums of one
//! head with the other chain at every shift, and those are a single cross-correlation. The first
//! parts of the record are summed separately, which later serves the fits on those parts.

use crate::basis::design::{Design, Run};
use crate::basis::target::Target;
use crate::error::Result;
use crate::estimate::search::MOST_TERMS;
use crate::estimate::states::{Against, SERIES, States, Sums};
use crate::numeric::dense::{self, Matrix, column_mut};
use foldhash::HashMap;

/// The shifts between two chains then fit into one transform.
const LONGEST_CHAIN: usize = 16;
/// The ends must stay cheap and small. These are the samples in an average run for each step that a
/// chain may have, and the most steps in all runs together.
const SAMPLES_PER_STEP: usize = 80;
pub const MOST_STEPS: usize = 4096;
/// Steps that a chain goes beyond the targets asked for. They cost the FFT almost nothing, and the
/// next round tends to ask for them.
const SLACK: usize = 2;
/// Shorter parts are quicker to sum again than to keep apart.
const LEAST_PART: usize = 4096;

#[derive(Clone)]
struct Chain {
    head: Target,
    length: usize,
    /// The lengths of the chains before it, added up.
    before: usize,
    /// For each step and each run: its oldest member's value that far after the run's start, and
    /// after its end. A wave has zeros, because its sums need no moving.
    ends: Vec<f32>,
}

impl Chain {
    fn member(&self, steps: isize) -> Target {
        let mut member = self.head.clone();
        member.delay_by(steps as i32);
        member
    }

    /// Where its row has its head's sum with the head of chain `index`, which is `other`.
    #[inline(always)]
    fn place(&self, index: usize, other: &Self) -> usize {
        other.before + (index + 1) * (self.length - 1)
    }
}

/// The sums over the first `length` samples. A chain's row has its head's sums with each chain up to
/// itself, at every shift from 1 less its own length up to that chain's last member.
struct Table {
    length: usize,
    rows: Vec<Vec<f32>>,
}

#[derive(Default)]
pub struct Gram {
    chains: Vec<Chain>,
    /// Each member's chain, and its steps behind the head.
    known: HashMap<Target, (usize, usize)>,
    /// The most members that a chain may have, and the number of runs.
    longest: usize,
    runs: usize,
    /// By rising length. The last is for all samples.
    tables: Vec<Table>,
}

impl Gram {
    /// `parts` holds the rising lengths that [`Self::part`] may be asked for.
    pub fn new(design: &Design, parts: &[usize]) -> Self {
        let (samples, runs) = (design.samples(), design.runs(0..design.samples()).len());
        let lengths = parts.iter().copied().filter(|&part| part >= LEAST_PART).chain([samples]);
        let tables = lengths.map(|length| Table { length, rows: Vec::new() }).collect();
        let longest = (1 + (samples / SAMPLES_PER_STEP).min(MOST_STEPS) / runs).min(LONGEST_CHAIN);
        Self { tables, longest, runs, ..Self::default() }
    }

    /// Hands over what is known of the record's first samples, which `design` holds in any order.
    pub fn part(&mut self, design: &Design) -> Self {
        let mut part = Self::new(design, &[]);
        if let Some(place) = self.tables.iter().position(|table| table.length == design.samples()) {
            (part.chains, part.known) = (self.chains.clone(), self.known.clone());
            (part.longest, part.tables) = (self.longest, vec![self.tables.remove(place)]);
            part.read_ends(design, 0);
        }
        part
    }

    /// Frees the sums on all samples. Only [`Self::part`] may follow.
    pub fn retire(&mut self) {
        self.tables.pop();
    }

    /// The number of chains.
    pub fn len(&self) -> usize {
        self.chains.len()
    }

    /// Sums the products of those targets that are new with all others, for a fit that has `terms`.
    pub async fn enrol(
        &mut self,
        states: &mut impl States,
        new: &[&Target],
        terms: usize,
    ) -> Result<()> {
        let old = self.len();
        self.add_chains(new, terms + new.len());
        self.read_ends(states.design(), old);
        for table in &mut self.tables {
            let row = |(index, chain): (usize, &Chain)| {
                vec![0.0; chain.place(index, chain) + chain.length]
            };
            table.rows.extend(self.chains.iter().enumerate().skip(old).map(row));
        }

        // Every chain of a batch is summed at as many shifts as the longest needs, so many short
        // ones are kept apart from the long ones.
        let new: Vec<usize> = (old..self.len()).collect();
        let short = new.partition_point(|&index| self.chains[index].length < LONGEST_CHAIN / 2);
        let (short, long) = new.split_at(if short < SERIES / 2 { 0 } else { short });
        for columns in batches(short).chain(batches(long)) {
            let (last, mut rows) = (columns[columns.len() - 1], Vec::new());
            for (index, chain) in self.chains[..=last].iter().enumerate() {
                let first = if chain.head.wave.is_some() {
                    0
                } else {
                    1 - self.chains[last].length as isize
                };
                rows.extend((first..chain.length as isize).map(|shift| (index, shift)));
            }
            self.sum(states, &rows, columns, false).await?;
        }

        // A wave does not move with its factors, so a later chain's members meet it themselves.
        let waves: Vec<_> =
            (0..self.len()).filter(|&i| self.chains[i].head.wave.is_some()).collect();
        for columns in batches(&waves) {
            let mut rows = Vec::new();
            for (index, chain) in self.chains.iter().enumerate().skip(old.max(columns[0])) {
                rows.extend((1..chain.length as isize).map(|steps| (index, steps)));
            }
            self.sum(states, &rows, columns, true).await?;
        }
        Ok(())
    }

    /// Sums some chains, each at a shift, with the heads of the `columns`. Of each pair the column's
    /// chain must be the later, or if `reversed` the earlier; other pairs are passed over.
    async fn sum(
        &mut self,
        states: &mut impl States,
        rows: &[(usize, isize)],
        columns: &[usize],
        reversed: bool,
    ) -> Result<()> {
        let Self { chains, tables, .. } = self;
        let mut edges = vec![0];
        edges.extend(tables.iter().map(|table| table.length));
        let mut store = |place: usize, parts: &[Sums]| {
            let (row, shift) = rows[place];
            for (offset, &column) in columns.iter().enumerate() {
                let (earlier, later, shift) =
                    if reversed { (column, row, -shift) } else { (row, column, shift) };
                if earlier <= later && shift + chains[later].length as isize > 0 {
                    let place =
                        chains[later].place(earlier, &chains[earlier]).wrapping_add_signed(shift);
                    let mut total = 0.0;
                    for (table, part) in tables.iter_mut().zip(parts) {
                        total += part.products[offset];
                        table.rows[later][place] = total as f32;
                    }
                }
            }
        };
        let targets: Vec<_> =
            rows.iter().map(|&(index, shift)| chains[index].member(shift)).collect();
        let against = Against::Targets(columns.iter().map(|&i| chains[i].head.clone()).collect());
        states.project_parts(&targets, &against, &edges, &mut store).await
    }

    /// The new chains come by rising length.
    fn add_chains(&mut self, targets: &[&Target], terms: usize) {
        let mut new: Vec<&Target> = targets.to_vec();
        new.retain(|target| !self.known.contains_key(target));
        new.sort_by_key(|target| target.reach());
        let mut wanted: HashMap<&Target, usize> = new.iter().copied().zip(0..).collect();
        // Each head, the members that were asked for, and those that it could have with slack.
        let mut found = Vec::new();
        for head in new {
            if wanted.remove(head).is_none() {
                continue;
            }
            let longest = if head.wave.is_some() { 1 } else { self.longest };
            let (mut next, mut needed, mut length) = (head.clone(), 1, 1);
            while length < longest.min(needed + SLACK) {
                next.delay_by(1);
                if self.known.contains_key(&next) {
                    break;
                }
                length += 1;
                needed = if wanted.remove(&next).is_some() { length } else { needed };
            }
            found.push((head, [needed, length]));
        }

        // Slack is left out where chains are so short that it would take much of the memory.
        let chains = (self.len() + found.len()) as f64;
        let members = self.members() + found.iter().map(|chain| chain.1[1]).sum::<usize>();
        let budget = (terms as f64).powi(2).min(0.5 * (MOST_TERMS as f64).powi(2));
        let choice = usize::from(chains * (members as f64 - chains / 2.0) <= budget);
        found.sort_by_key(|chain| chain.1[choice]);
        for (head, lengths) in found {
            self.push(Chain {
                head: head.clone(),
                length: lengths[choice],
                before: 0,
                ends: Vec::new(),
            });
        }
    }

    fn members(&self) -> usize {
        self.chains.last().map_or(0, |last| last.before + last.length)
    }

    fn push(&mut self, chain: Chain) {
        for steps in 0..chain.length {
            self.known.insert(chain.member(steps as isize), (self.len(), steps));
        }
        self.chains.push(Chain { before: self.members(), ..chain });
    }

    fn read_ends(&mut self, design: &Design, first: usize) {
        let runs = design.runs(0..design.samples());
        for chain in &mut self.chains[first..] {
            let steps = chain.length + self.longest - 2;
            let ends = runs.iter().flat_map(|run| {
                [run.rows.start, run.rows.end]
                    .map(|row| Run { rows: row..row + steps, ..run.clone() })
            });
            let (ends, mut values): (Vec<_>, _) =
                (ends.collect(), vec![0.0; 2 * runs.len() * steps]);
            if chain.head.wave.is_none() {
                design.fill(&chain.member(chain.length as isize - 1), &ends, &mut values);
            }
            let by_step = |place: usize| values[place % ends.len() * steps + place / ends.len()];
            chain.ends = (0..values.len()).map(by_step).collect();
        }
    }

    /// Of the chains from `first` on, keeps only those with a `wanted` member.
    pub fn prune<'a>(&mut self, first: usize, wanted: impl Iterator<Item = &'a Target>) {
        let mut kept: Vec<bool> = (0..self.len()).map(|index| index < first).collect();
        wanted.for_each(|target| kept[self.known[target].0] = true);
        let Some(first) = kept.iter().position(|kept| !kept) else { return };
        let (start, later) = (self.chains[first].before, self.chains.split_off(first));
        self.known.retain(|_, member| member.0 < first);
        for (offset, chain) in later.iter().enumerate().filter(|(offset, _)| kept[first + offset]) {
            for table in &mut self.tables {
                let mut row = std::mem::take(&mut table.rows[first + offset]);
                let mut from = start + first * (chain.length - 1);
                let mut to = from;
                for (other, &kept) in later[..=offset].iter().zip(&kept[first..]) {
                    let count = other.length + chain.length - 1;
                    row.copy_within(from..from + count, to);
                    (from, to) = (from + count, to + if kept { count } else { 0 });
                }
                row.truncate(to);
                table.rows[self.chains.len()] = row;
            }
            self.push(chain.clone());
        }
        self.tables.iter_mut().for_each(|table| table.rows.truncate(self.chains.len()));
    }

    /// The sums on all samples, for enrolled targets.
    pub fn sums(&self, rows: &[&Target], columns: &[&Target]) -> Matrix {
        let [rows, columns] = [rows, columns].map(|targets| self.members_by_chain(targets));
        // The window moves by the steps of whichever member has the later chain.
        let mut sums = self.at_ends(&rows, &columns, true);
        let if_row_is_later = self.at_ends(&rows, &columns, false);
        for column in &columns {
            let (earlier, later) =
                rows.split_at(rows.partition_point(|row| row.index < column.index));
            let (sums, ends) = (
                column_mut(&mut sums, column.place),
                dense::column(&if_row_is_later, column.place),
            );
            earlier.iter().for_each(|row| sums[row.place] += column.with(row));
            later.iter().for_each(|row| sums[row.place] = ends[row.place] + row.with(column));
        }
        sums
    }

    /// In the order of the tables, whose rows are then read from start to end.
    fn members_by_chain(&self, targets: &[&Target]) -> Vec<Member<'_>> {
        let member = |(place, target): (usize, &&Target)| {
            let (index, steps) = self.known[target];
            let sums = &self.tables[self.tables.len() - 1].rows[index];
            Member { place, index, steps, chain: &self.chains[index], sums }
        };
        let mut members: Vec<_> = targets.iter().enumerate().map(member).collect();
        members.sort_by_key(|member| member.index);
        members
    }

    /// What each pair's sum gains at the ends of the runs, when its window moves by the steps of the
    /// column's member, or of the row's.
    fn at_ends(&self, rows: &[Member], columns: &[Member], by_column: bool) -> Matrix {
        let (width, movers) = (2 * self.runs, if by_column { columns } else { rows });
        let depth = width * movers.iter().map(|member| member.steps).max().unwrap_or(0);
        let ends = |members: &[Member], moves: bool| {
            let mut ends = Matrix::zeros(depth, members.len());
            let after_end = if moves { -1.0 } else { 1.0 };
            for &Member { place, steps, chain, .. } in members {
                let values = &chain.ends[(chain.length - 1 - steps) * width..];
                let values = values[..if moves { steps * width } else { depth }].as_chunks().0;
                for (out, &[start, end]) in
                    column_mut(&mut ends, place).as_chunks_mut().0.iter_mut().zip(values)
                {
                    *out = [start.into(), after_end * f64::from(end)];
                }
            }
            ends
        };
        dense::inner(&ends(rows, !by_column), &ends(columns, by_column))
    }
}

/// As many as are correlated at a time, and about evenly.
fn batches(chains: &[usize]) -> impl Iterator<Item = &[usize]> {
    let count = chains.len().div_ceil(SERIES).max(1);
    chains.chunks(chains.len().div_ceil(count).max(1).next_multiple_of(16))
}

struct Member<'a> {
    /// Among the targets asked for.
    place: usize,
    /// Of its chain.
    index: usize,
    steps: usize,
    chain: &'a Chain,
    sums: &'a [f32],
}

impl Member<'_> {
    /// Its sum with a member of a chain that is no later, once both are moved to make it the head.
    #[inline(always)]
    fn with(&self, other: &Self) -> f64 {
        self.sums[self.chain.place(other.index, other.chain) + other.steps - self.steps].into()
    }
}
