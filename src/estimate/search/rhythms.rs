//! The frequencies of temporal capacity: found by FFT, refined between grid points, and tested.
//!
//! A frequency has to be significant among all products and all frequencies. Once it is, other
//! products are tried at that exact frequency like any other target.

use crate::basis::target::Target;
use crate::basis::wave::Wave;
use crate::error::Result;
use crate::estimate::scan;
use crate::estimate::screen::{self, Evidence, Projection};
use crate::estimate::states::{Against, States, Sums};
use crate::numeric::spectrum;
use foldhash::HashSet;
use ordered_float::OrderedFloat;
use std::cmp::Reverse;
use std::f64::consts::PI;

const MAX_FREQUENCIES: usize = 48;
/// Frequencies that one scan may add, besides the slow grid.
const PER_SCAN: usize = 8;
/// Waves of fewer cycles in the record overlap with the constant and with each other, unless the
/// cycles are whole. So such a slow change gets a Fourier series.
const FEW_CYCLES: f64 = 2.5;
/// The terms that the series starts with, and the most that it may double to.
const SLOW_TERMS: [usize; 2] = [8, 32];
/// The block test's tail is only approximate this far out: strong terms that lie outside the search
/// colour the spectrum of what is left. A stricter level makes up for that.
const CAUTION: f64 = 0.01;
/// Products in a quick scan, and among a frequency's first companions.
const QUICK: usize = 64;

pub struct Rhythms {
    /// Of the free oscillations. They are known more precisely than any capacity could tell them.
    free: Vec<f64>,
    frequencies: Vec<f64>,
    /// How many terms the Fourier series of slow changes has.
    slow: usize,
    /// The frequency of one cycle in the record.
    cycle: f64,
    known: HashSet<Target>,
    scanned: Scanned,
}

/// The last scan, which holds for as long as the series stay the same.
#[derive(Default)]
struct Scanned {
    terms: usize,
    products: usize,
    /// A product's index, a frequency and a share.
    peaks: Vec<(usize, [f64; 2])>,
}

/// What a scan looks at.
pub struct Scan<'a> {
    /// By rising degree, as far as a search has them in order.
    pub products: &'a [Target],
    pub against: &'a Against,
    /// How many terms have been taken out of those series.
    pub terms: usize,
    /// The significance level for one product at one frequency is this over the frequencies.
    pub level: f64,
    /// The smallest share of the series that is worth a new frequency.
    pub floor: f64,
}

struct Peak<'a> {
    product: &'a Target,
    frequency: f64,
    share: f64,
}

impl Rhythms {
    /// `free` lists the free oscillations' frequencies; `span` is the steps from the first sample's
    /// time to the last.
    pub fn new(free: Vec<f64>, span: usize) -> Self {
        Self {
            free,
            frequencies: Vec::new(),
            slow: 0,
            cycle: 1.0 / span as f64,
            known: HashSet::default(),
            scanned: Scanned::default(),
        }
    }

    /// The first products of a search, for a scan that is worth repeating often.
    pub fn quick(products: &[Target]) -> &[Target] {
        &products[..products.len().min(QUICK)]
    }

    /// Scans, and returns the new targets: the cosine and sine of each significant peak.
    pub async fn discover(
        &mut self,
        states: &mut impl States,
        scan: Scan<'_>,
    ) -> Result<Vec<Target>> {
        let (samples, width) = (states.samples(), states.width(scan.against));
        let cycle = self.cycle;
        let level = scan.level / (scan::size(states.design(), width) / 2) as f64;
        let critical = screen::critical_share(level, 2 * width, samples).max(scan.floor);

        if self.scanned.terms != scan.terms {
            self.scanned = Scanned { terms: scan.terms, ..Scanned::default() };
        }
        let Scanned { products: done, peaks: all, .. } = &mut self.scanned;
        if *done < scan.products.len() {
            let collect = |index: usize, peak: [f64; 2]| all.push((*done + index, peak));
            states.scan(&scan.products[*done..], scan.against, collect).await?;
            *done = scan.products.len();
        }
        let chance = (2 * width) as f64 / samples as f64;
        let hopeful = |&(index, [frequency, share]): &(usize, [f64; 2])| {
            // Refining may yet lift a peak that lies between bins.
            let product = scan.products.get(index)?;
            (share - chance > 0.8 * (critical - chance)).then_some(Peak {
                product,
                frequency,
                share,
            })
        };
        let mut peaks: Vec<_> = all.iter().filter_map(hopeful).collect();
        peaks.sort_by_key(|peak| Reverse(OrderedFloat(peak.share)));

        let (mut targets, mut accepted, mut tries) = (Vec::new(), Vec::<(f64, f64)>::new(), 0);
        for peak in peaks {
            let is_sidelobe = |&(frequency, share): &(f64, f64)| {
                let bins = (peak.frequency - frequency).abs() / cycle;
                bins > 0.9 && peak.share < 4.0 * share / (PI * bins).powi(2)
            };
            let slowest_line =
                if self.slow == 0 { FEW_CYCLES } else { self.next_slow() as f64 + 0.5 };
            let is_slow = peak.frequency < slowest_line * cycle;
            let settled =
                self.frequencies.iter().copied().find(|f| (f - peak.frequency).abs() < 0.9 * cycle);
            if accepted.iter().any(is_sidelobe) {
                continue;
            }
            if let Some(frequency) =
                settled.filter(|_| !is_slow || peak.frequency < (self.slow as f64 + 0.5) * cycle)
            {
                self.add(peak.product, frequency, &mut targets);
                continue;
            }
            tries += 1;
            if tries > 3 * PER_SCAN
                || accepted.len() == PER_SCAN
                || self.frequencies.len() >= MAX_FREQUENCIES
            {
                break;
            }
            let frequency = match is_slow {
                true => (peak.frequency / cycle).round().max(1.0) * cycle,
                false => self.refined(states, &peak, scan.against).await?,
            };
            let share = shares(states, peak.product, &[frequency], scan.against).await?[0];
            let pair: Vec<_> = waves(peak.product, frequency).collect();
            if share <= critical
                || Evidence::pair_tail(&screen::evidence(states, &pair, scan.against).await?)
                    >= CAUTION * level
            {
                continue;
            }
            if is_slow {
                self.extend_slow(peak.product, &mut targets);
            } else if self.frequencies.iter().all(|f| (f - frequency).abs() >= 0.9 * cycle) {
                self.frequencies.push(frequency);
                accepted.push((frequency, share));
                self.add(peak.product, frequency, &mut targets);
            }
        }
        Ok(targets)
    }

    /// More targets at the known frequencies: the first products and all that have shown capacity,
    /// and at the one or two frequencies that carry much of it, every product. A Fourier
    /// series whose last terms have capacity is doubled.
    pub fn companions(&mut self, products: &[Target], found: &[(&Target, f64)]) -> Vec<Target> {
        let total: f64 = found.iter().map(|pair| pair.1).sum();
        let mut strongest = found.to_vec();
        strongest.sort_by_key(|pair| Reverse(OrderedFloat(pair.1)));
        let proven: Vec<Target> =
            strongest.iter().take(4 * QUICK).map(|pair| pair.0.with_wave(None)).collect();
        let mut targets = Vec::new();
        let last_terms = 0.7 * self.slow as f64 * self.cycle..(self.slow as f64 + 0.1) * self.cycle;
        if let Some((target, _)) =
            strongest.iter().find(|pair| self.slow > 0 && last_terms.contains(&pair.0.frequency()))
        {
            self.extend_slow(&target.with_wave(None), &mut targets);
        }
        for frequency in self.frequencies.clone() {
            let held: f64 = found
                .iter()
                .filter(|pair| pair.0.frequency() == frequency)
                .map(|pair| pair.1)
                .sum();
            let tried = if held > 0.2 * total { products } else { Self::quick(products) };
            tried
                .iter()
                .chain(&proven)
                .for_each(|product| self.add(product, frequency, &mut targets));
        }
        targets
    }

    fn add(&mut self, product: &Target, frequency: f64, targets: &mut Vec<Target>) {
        targets
            .extend(waves(product, frequency).filter(|target| self.known.insert(target.clone())));
    }

    fn next_slow(&self) -> usize {
        (2 * self.slow).clamp(SLOW_TERMS[0], SLOW_TERMS[1])
    }

    /// Starts the Fourier series of slow changes, or doubles it.
    fn extend_slow(&mut self, product: &Target, targets: &mut Vec<Target>) {
        let cycle = self.cycle;
        let cycles = self.slow + 1..=self.next_slow();
        self.slow = *cycles.end();
        for frequency in
            cycles.map(|cycles| cycles as f64 * cycle).filter(|&frequency| frequency < 0.5)
        {
            if self.frequencies.iter().all(|f| (f - frequency).abs() >= 0.9 * cycle) {
                self.frequencies.push(frequency);
                self.add(product, frequency, targets);
            }
        }
    }

    /// The frequency at which the product's capacity peaks, by least squares on ever finer steps.
    async fn refined(
        &self,
        states: &mut impl States,
        peak: &Peak<'_>,
        against: &Against,
    ) -> Result<f64> {
        let (mut frequency, cycle) = (peak.frequency, self.cycle);
        for step in [0.35, 0.15, 0.04].map(|share| share * cycle) {
            if frequency > 0.5 - 0.6 * cycle {
                return Ok(0.5);
            }
            let heights = shares(
                states,
                peak.product,
                &[frequency - step, frequency, frequency + step],
                against,
            )
            .await?;
            frequency += step * spectrum::vertex([heights[0], heights[1], heights[2]]);
        }
        Ok(self
            .free
            .iter()
            .copied()
            .find(|free| (free - frequency).abs() < 0.1 * cycle)
            .unwrap_or(frequency))
    }
}

/// Whether the strength of any simple product seems to change over the record. There is no block
/// test here: with blocks in the order of time, it would take such a change for noise.
pub async fn changes_slowly(states: &mut impl States, products: &[Target]) -> Result<bool> {
    let cycle = 1.0 / states.design().times().len() as f64;
    let simple = products.iter().filter(|product| {
        product.degree() <= 2 && product.reach() < QUICK / product.degree().pow(2)
    });
    let slow = |product| {
        [1.0, 2.0, 3.0].into_iter().flat_map(move |cycles| waves(product, cycles * cycle))
    };
    let targets: Vec<_> = simple.flat_map(slow).collect();
    let critical =
        screen::critical_share(1e-4 / targets.len().max(1) as f64, states.rank(), states.samples());
    Ok(screen::plain(states, &targets).await?.into_iter().any(|share| share > critical))
}

fn waves(product: &Target, frequency: f64) -> impl Iterator<Item = Target> {
    Wave::pair(frequency).map(|wave| product.with_wave(Some(wave)))
}

/// The plain capacity of a product's cosine and sine together, at each frequency.
async fn shares(
    states: &mut impl States,
    product: &Target,
    frequencies: &[f64],
    against: &Against,
) -> Result<Vec<f64>> {
    let targets: Vec<_> =
        frequencies.iter().flat_map(|&frequency| waves(product, frequency)).collect();
    let (samples, mut shares) = (states.samples(), vec![0.0; frequencies.len()]);
    let mut add = |index: usize, sums: Sums| {
        let place =
            frequencies.iter().position(|&frequency| frequency == targets[index].frequency());
        if let (Some(place), Some(projection)) = (place, Projection::new(sums, samples)) {
            shares[place] += projection.share();
        }
    };
    states.project(&targets, against, &mut add).await?;
    Ok(shares)
}
