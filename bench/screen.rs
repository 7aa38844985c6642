//! Times one native screening pass. Writes the series to the given file for the peer, and prints JSON.

use capacity_lab::measure::{WASHOUT, Workload};
use std::time::Instant;

fn main() -> std::io::Result<()> {
    let mut workload = Workload::prepare();
    let start = Instant::now();
    let capacities = workload.screen();
    let seconds = start.elapsed().as_secs_f64();

    let path = std::env::args().nth(1).expect("a path for the series");
    std::fs::write(path, bytemuck::cast_slice(&workload.columns().concat()))?;
    let (columns, targets) = (workload.columns().len(), workload.targets());
    let result = serde_json::json!({
        "seconds": seconds, "capacities": capacities, "targets": targets, "columns": columns, "washout": WASHOUT
    });
    println!("{result}");
    Ok(())
}
