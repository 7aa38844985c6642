//! The sums Σzᵢzⱼ over pairs of targets, which are most of the work of a large fit.
//!
//! Making both targets m steps newer only moves the window of the sum, so it changes by m products
//! at each end of each run. A target therefore joins a *chain* if the same product one step newer
//! is here already, and the workers sum only the pairs that include the *head* of a chain. They sum
//! the first parts of the record separately, which later serves the fits on those parts.

use super::design::{Design, Run};
use super::stretch::Against;
use super::team::{Crew, Sums, Team};
use crate::basis::target::Target;
use crate::error::Result;
use crate::numeric::order::sort_rising;
use crate::numeric::{Matrix, dense, stats};
use std::collections::HashMap;

const LONGEST_CHAIN: usize = 32;
/// Samples in an average run for each step that a chain may have, so that the ends stay cheap.
const SAMPLES_PER_STEP: usize = 80;
/// Shorter parts are quicker to sum again than to keep apart.
const LEAST_PART: usize = 4096;
/// Targets that the others are multiplied with at a time, in the second-level cache.
const COLUMNS: usize = 132;

#[derive(Clone)]
struct Member {
    target: Target,
    /// The members of its chain, from itself to the head.
    chain: Vec<usize>,
    /// How many heads came before it.
    heads_before: usize,
    /// For each step that it lies behind its head, and each run: its value that far after the run's
    /// start, and after its end.
    ends: Vec<f32>,
}

impl Member {
    fn is_head(&self) -> bool {
        self.chain.len() == 1
    }
}

/// The sums over the first `length` samples. A head's row has one for each member up to itself; any
/// other row has one for each head before it.
struct Table {
    length: usize,
    rows: Vec<Vec<f32>>,
}

#[derive(Default)]
pub struct Gram {
    members: Vec<Member>,
    known: HashMap<Target, usize>,
    /// By rising length. The last is for all samples.
    tables: Vec<Table>,
}

impl Gram {
    /// `parts` holds the rising lengths that [`Self::part`] may be asked for.
    pub fn new(samples: usize, parts: &[usize]) -> Self {
        let lengths = parts.iter().copied().filter(|&part| part >= LEAST_PART).chain([samples]);
        let tables = lengths.map(|length| Table { length, rows: Vec::new() }).collect();
        Self { tables, ..Self::default() }
    }

    /// Hands over what is known of the record's first samples, which `design` holds in any order.
    pub fn part(&mut self, design: &Design) -> Self {
        let place = self.tables.iter().position(|table| table.length == design.samples());
        let Some(place) = place else { return Self::new(design.samples(), &[]) };
        let (members, known) = (self.members.clone(), self.known.clone());
        let mut part = Self { members, known, tables: vec![self.tables.remove(place)] };
        part.read_ends(design, 0);
        part
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Sums the products of those targets that are new with all members.
    pub async fn enrol<C: Crew>(&mut self, team: &mut Team<'_, C>, new: &[&Target]) -> Result<()> {
        let old = self.len();
        let runs = team.design.runs(0..team.samples()).len();
        let longest = (1 + team.samples() / (SAMPLES_PER_STEP * runs)).min(LONGEST_CHAIN);
        let followers = old + self.add_members(new, longest);
        self.read_ends(&team.design, old);

        let mut edges = vec![0];
        edges.extend(self.tables.iter().map(|table| table.length));
        for places in [old..followers, followers..self.len()] {
            let size = places.len().div_ceil(places.len().div_ceil(COLUMNS).max(1));
            for columns in self.members[places.clone()].chunks(size.next_multiple_of(4).max(1)) {
                let first = columns[0].chain[0];
                let earlier = self.members[..first + columns.len()].iter();
                let rows = earlier.filter(|row| columns[0].is_head() || row.is_head());
                let rows: Vec<_> = rows.map(|row| row.target.clone()).collect();
                let against = Against::Targets(columns.iter().map(|c| c.target.clone()).collect());
                for table in &mut self.tables {
                    let len = |c: &Member| if c.is_head() { c.chain[0] + 1 } else { rows.len() };
                    table.rows.extend(columns.iter().map(|column| vec![0.0; len(column)]));
                }
                let mut totals = vec![0.0; columns.len()];
                let mut store = |row: usize, parts: &[Sums]| {
                    totals.fill(0.0);
                    for (table, part) in self.tables.iter_mut().zip(parts) {
                        let sums = totals.iter_mut().zip(part.products);
                        for (out, (total, sum)) in table.rows[first..].iter_mut().zip(sums) {
                            *total += sum;
                            if let Some(out) = out.get_mut(row) {
                                *out = *total as f32;
                            }
                        }
                    }
                };
                team.project_parts(&rows, &against, &edges, &mut store).await?;
            }
        }
        Ok(())
    }

    /// Adds the new heads and then the rest. Returns the number of new heads.
    fn add_members(&mut self, targets: &[&Target], longest: usize) -> usize {
        let mut new: Vec<&Target> = targets.to_vec();
        new.retain(|target| !self.known.contains_key(target));
        sort_rising(&mut new, |target| target.reach() as f64);
        let (mut lengths, mut links) = (HashMap::<Target, usize>::new(), Vec::new());
        for target in new {
            let mut newer = target.clone();
            newer.delay_by(-1);
            let known = self.known.get(&newer).map(|&place| self.members[place].chain.len());
            let length = known.or(lengths.get(&newer).copied());
            let length = length.filter(|&length| length < longest && target.wave.is_none());
            if lengths.insert(target.clone(), 1 + length.unwrap_or(0)).is_none() {
                links.push((target, length.map(|_| newer)));
            }
        }
        sort_rising(&mut links, |link| link.1.is_some().into());
        for (target, newer) in &links {
            let mut chain = vec![self.len()];
            chain.extend(newer.iter().flat_map(|newer| &self.members[self.known[newer]].chain));
            self.push((*target).clone(), chain, Vec::new());
        }
        links.iter().filter(|link| link.1.is_none()).count()
    }

    fn push(&mut self, target: Target, chain: Vec<usize>, ends: Vec<f32>) {
        let heads_before =
            self.members.last().map_or(0, |last| last.heads_before + usize::from(last.is_head()));
        self.known.insert(target.clone(), self.len());
        self.members.push(Member { target, chain, heads_before, ends });
    }

    fn read_ends(&mut self, design: &Design, first: usize) {
        let runs = design.runs(0..design.samples());
        for member in &mut self.members[first..] {
            let mut rows = Vec::new();
            for step in 0..member.chain.len() - 1 {
                for run in &runs {
                    let ends = [run.rows.start + step, run.rows.end + step];
                    rows.extend(ends.map(|row| Run { rows: row..row + 1, ..run.clone() }));
                }
            }
            member.ends = vec![0.0; rows.len()];
            design.fill(&member.target, &rows, &mut member.ends);
        }
    }

    /// Of the members from `first` on, keeps only the `wanted` ones and their chains.
    pub fn prune<'a>(&mut self, first: usize, wanted: impl Iterator<Item = &'a Target>) {
        let mut kept = vec![false; self.len()];
        kept[..first].fill(true);
        for target in wanted {
            self.members[self.known[target]].chain.iter().for_each(|&link| kept[link] = true);
        }
        if !kept.contains(&false) {
            return;
        }
        let heads = self.members.iter().filter(|member| member.is_head());
        let kept_heads: Vec<bool> = heads.map(|head| kept[head.chain[0]]).collect();
        let mut places: Vec<usize> = (0..self.len()).collect();
        for (place, member) in (first..).zip(self.members.split_off(first)) {
            if !kept[place] {
                self.known.remove(&member.target);
                continue;
            }
            places[place] = self.len();
            for table in &mut self.tables {
                let mut partners = if member.is_head() { &kept } else { &kept_heads }.iter();
                table.rows[place].retain(|_| partners.next() == Some(&true));
                table.rows.swap(place, places[place]);
            }
            let chain = member.chain.iter().map(|&link| places[link]).collect();
            self.push(member.target, chain, member.ends);
        }
        self.tables.iter_mut().for_each(|table| table.rows.truncate(self.members.len()));
    }

    /// The sums on all samples, for enrolled targets.
    pub fn sums(&self, rows: &[&Target], columns: &[&Target]) -> Matrix {
        let table = &self.tables[self.tables.len() - 1].rows;
        let rows: Vec<_> = rows.iter().map(|&row| &self.members[self.known[row]]).collect();
        let mut sums = Matrix::zeros(rows.len(), columns.len());
        for (index, &column) in columns.iter().enumerate() {
            let column = &self.members[self.known[column]];
            let mut signed = column.ends.clone();
            signed.iter_mut().skip(1).step_by(2).for_each(|after_end| *after_end *= -1.0);
            for (sum, row) in dense::column_mut(&mut sums, index).iter_mut().zip(&rows) {
                let steps = row.chain.len().min(column.chain.len()) - 1;
                let (a, b) = (row.chain[steps], column.chain[steps]);
                let (earlier, later) = (a.min(b), a.max(b));
                let is_head = self.members[later].is_head();
                let place = if is_head { earlier } else { self.members[earlier].heads_before };
                *sum = table[later][place].into();
                if steps > 0 {
                    *sum += f64::from(stats::dot(&row.ends, &signed));
                }
            }
        }
        sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basis::target;
    use crate::basis::wave::Wave;
    use crate::capacity::design::tests::{broken_record, plain_sum};
    use crate::cli::threads::Threads;
    use crate::numeric::random::{Purpose, stream};
    use rand::seq::{IndexedRandom, SliceRandom};

    fn check(gram: &Gram, design: &Design, targets: &[&Target]) {
        let values: Vec<_> =
            targets.iter().map(|z| design.values(z, 0..design.samples())).collect();
        let plain = |i: usize, j: usize| plain_sum(&values[i], &values[j]);
        let plain = Matrix::from_fn(targets.len(), targets.len(), plain);
        assert!((gram.sums(targets, targets) - plain).amax() < 5e-7 * design.samples() as f64);
    }

    #[test]
    fn chains_give_plain_sums_whatever_is_enrolled_and_pruned() {
        for seed in 0..4 {
            let (mut random, crew) =
                (stream(seed, Purpose::Input), Threads::silent(1 + seed as usize));
            let design = broken_record(4000, &mut random);
            let mut all = target::products(&target::slots(2, 4), 2, &[2, 2]);
            all.extend(target::products(&target::slots(1, 40), 1, &[2]));
            let wave = Some(Wave { frequency: 0.1, sine: false });
            all.extend_from_within(..9);
            all[..9].iter_mut().for_each(|target| target.wave = wave);

            let mut team = Team::new(&crew);
            let states = vec![vec![0.0; design.samples()]; 4];
            pollster::block_on(team.load(design.clone(), states)).unwrap();
            let (mut gram, mut kept) = (Gram::new(design.samples(), &[100, 5000]), Vec::new());
            for count in [30, 100, 60] {
                let mut offers: Vec<_> = all.sample(&mut random, count).collect();
                offers.retain(|offer| !kept.contains(offer));
                offers.shuffle(&mut random);
                let first = gram.len();
                pollster::block_on(gram.enrol(&mut team, &offers)).unwrap();
                kept.extend(offers.iter().step_by(2));
                gram.prune(first, offers.iter().step_by(2).copied());
                assert!(gram.len() < first + offers.len());
                check(&gram, &design, &kept);
            }
            assert!(gram.members.iter().any(|member| member.chain.len() > 3));
            let start = design.on(design.runs(0..5000));
            check(&gram.part(&start), &start, &kept);
        }
    }
}
