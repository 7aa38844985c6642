//! The benchmark's reference workload, on one core: 100 nodes, 100,000 samples and 42,869 targets.

use crate::basis::polynomials::Polynomials;
use crate::basis::search::Search;
use crate::basis::target::Target;
use crate::capacity::design::{Design, Run};
use crate::capacity::screen;
use crate::capacity::stretch::{Stretch, Task};
use crate::capacity::team::{Crew, Team};
use crate::error::Result;
use crate::numeric::whiten::{default_cut, whiten};
use crate::numeric::{Matrix, stats};
use crate::systems::{Simulation, parameter::Value};
use std::cell::RefCell;
use wasm_bindgen::prelude::wasm_bindgen;

const SEARCH: &str = "1:200,2:100,3:50,4:20,5:10,6:5";
const NODES: usize = 100;
const SAMPLES: usize = 100_000;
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
    columns: Vec<Vec<f64>>,
    targets: Vec<Target>,
    team: Team<'static, Solo>,
}

#[wasm_bindgen]
impl Workload {
    /// Simulates and whitens, which the benchmark does not time on either side.
    pub fn prepare() -> Self {
        let numbers = [
            ("nodes", NODES as f64),
            ("steps", (WASHOUT + SAMPLES) as f64),
            ("gain", 1.0),
            ("bias", 0.3),
        ];
        let parameters =
            numbers.map(|(name, value)| (name.to_owned(), Value::Number(value))).into();
        let simulation = Simulation { system: "esn".into(), seed: 1, parameters };
        let columns: Vec<_> = simulation
            .run()
            .expect("a stable network")
            .into_iter()
            .map(|column| column.1)
            .collect();

        let states: Vec<_> =
            columns[1..].iter().map(|state| stats::standardised(&state[WASHOUT..])).collect();
        let block = |rows: std::ops::Range<usize>| {
            Matrix::from_fn(rows.len(), NODES, |t, j| states[j][rows.start + t])
        };
        let white =
            whiten((SAMPLES, NODES), block, default_cut(NODES), |_| ()).expect("finite states");
        let search: Search = SEARCH.parse().expect("a valid search");
        let run = Run::whole(WASHOUT..WASHOUT + SAMPLES);
        let design = Design::new(
            vec![Polynomials::from_sample(&columns[0], search.top_degree()).values],
            vec![run],
        );
        let targets = search.targets(&design.tops()).expect("a modest search");
        let mut team = Team::new(Box::leak(Box::default()));
        pollster::block_on(team.load(design, white.series)).expect("no one cancels");
        Self { columns, targets, team }
    }

    /// One screening pass: the plain capacity of every target.
    pub fn screen(&mut self) -> Vec<f64> {
        pollster::block_on(screen::plain(&mut self.team, &self.targets)).expect("no one cancels")
    }
}

impl Workload {
    /// The input, then the states.
    pub fn columns(&self) -> &[Vec<f64>] {
        &self.columns
    }

    /// Each target's degrees and delays.
    pub fn targets(&self) -> Vec<(Vec<usize>, Vec<i32>)> {
        self.targets
            .iter()
            .map(|target| target.factors.iter().map(|f| (f.degree, f.delay)).unzip())
            .collect()
    }
}
