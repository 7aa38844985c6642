//! The benchmark's workloads, on one core.

use crate::analysis::report::Source;
use crate::analysis::run::analyze;
use crate::analysis::settings::Settings;
use crate::basis::polynomials::Polynomials;
use crate::basis::search::Search;
use crate::basis::target::Target;
use crate::capacity::design::{Design, Run};
use crate::capacity::stretch::{Against, Stretch, Task};
use crate::capacity::team::{Crew, Team};
use crate::capacity::{scan, screen};
use crate::error::Result;
use crate::numeric::spectrum::Spectrum;
use crate::numeric::whiten::{default_cut, whiten};
use crate::numeric::{Matrix, stats};
use crate::systems::{Simulation, parameter::Value};
use crate::table::Table;
use std::cell::RefCell;
use wasm_bindgen::prelude::wasm_bindgen;

const CULTURE_SEARCH: &str = "1:19";
/// Of the reference workload.
pub const WASHOUT: usize = 1000;

#[derive(Default)]
struct Solo(RefCell<Stretch>);

impl Crew for Solo {
    fn size(&self) -> usize {
        1
    }

    async fn run(&self, tasks: Vec<Task>) -> Result<Vec<Vec<f64>>> {
        Ok(tasks.into_iter().map(|task| self.0.borrow_mut().run(task)).collect())
    }

    fn progress(&self, _: &str, _: f64) {}
}

#[wasm_bindgen]
pub struct Workload {
    table: Table,
    targets: Vec<Target>,
    team: Team<'static, Solo>,
}

#[wasm_bindgen]
impl Workload {
    pub fn reference() -> Self {
        let numbers =
            [("nodes", 100.0), ("steps", (WASHOUT + 100_000) as f64), ("gain", 1.0), ("bias", 0.3)];
        Self::prepare("esn", &numbers, "1:200,2:100,3:50,4:20,5:10,6:5", WASHOUT)
    }

    pub fn culture() -> Self {
        Self::prepare("culture", &[("channels", 792.0), ("steps", 20_000.0)], CULTURE_SEARCH, 100)
    }

    /// One scan of every frequency for every target. Returns the highest peak.
    pub fn scan(&mut self) -> f64 {
        let mut highest = 0f64;
        let scan = self
            .team
            .scan("", &self.targets, &Against::States, |_, peak| highest = highest.max(peak[1]));
        pollster::block_on(scan).expect("no one cancels");
        highest
    }

    /// The FFTs of one scan and nothing else, at two real series for each.
    pub fn transforms(&self) {
        let mut spectrum = Spectrum::new(scan::size(&self.team.design, self.team.rank));
        (0..self.targets.len() * self.team.rank.div_ceil(2)).for_each(|_| spectrum.repeat());
        std::hint::black_box(spectrum);
    }

    /// The whole temporal analysis, from the table to the report. Returns the total.
    pub fn analyze(&self) -> f64 {
        let settings = Settings {
            search: Some(CULTURE_SEARCH.into()),
            temporal: Some(true),
            ..Settings::default()
        };
        let outcome = pollster::block_on(analyze(
            &Solo::default(),
            (&self.table, &Source::files(Vec::new())),
            &settings,
            &|_| (),
        ));
        outcome.expect("a sound recording").report.total
    }

    /// One screening pass: the plain capacity of every target.
    pub fn screen(&mut self) -> Vec<f64> {
        pollster::block_on(screen::plain(&mut self.team, &self.targets)).expect("no one cancels")
    }
}

impl Workload {
    /// Simulates and whitens, which a pass does not include on either side.
    fn prepare(system: &str, numbers: &[(&str, f64)], search: &str, washout: usize) -> Self {
        let parameters =
            numbers.iter().map(|&(name, value)| (name.to_owned(), Value::Number(value))).collect();
        let simulation = Simulation { system: system.into(), seed: 1, parameters };
        let table = Table::of_numbers(simulation.run().expect("a stable system"));
        let states = table.columns[1..].iter().filter(|column| !column.name.starts_with("time"));
        let states: Vec<_> =
            states.map(|state| stats::standardised(&state.values[washout..])).collect();
        let block = |rows: std::ops::Range<usize>| {
            Matrix::from_fn(rows.len(), states.len(), |t, j| states[j][rows.start + t])
        };
        let shape = (table.rows() - washout, states.len());
        let white = whiten(shape, block, default_cut(states.len()), |_| ()).expect("finite states");

        let search: Search = search.parse().expect("a valid search");
        let polynomials = Polynomials::from_sample(&table.columns[0].values, search.top_degree());
        let design = Design::new(vec![polynomials.values], vec![Run::whole(washout..table.rows())]);
        let targets = search.targets(&design.tops()).expect("a modest search");
        let mut team = Team::new(Box::leak(Box::default()));
        pollster::block_on(team.load(design, white.series)).expect("no one cancels");
        Self { table, targets, team }
    }

    /// The input, then the states.
    pub fn columns(&self) -> Vec<&[f64]> {
        self.table.columns.iter().map(|column| &column.values[..]).collect()
    }

    /// Each target's degrees and delays.
    pub fn targets(&self) -> Vec<(Vec<usize>, Vec<i32>)> {
        self.targets
            .iter()
            .map(|target| target.factors.iter().map(|f| (f.degree, f.delay)).unzip())
            .collect()
    }
}
