//! The native side of the benchmark, which prints JSON. With a path it times one screening pass,
//! and writes the series there for the peer. Without one it times temporal capacity.

use capacity_lab::measure::{WASHOUT, Workload};
use serde_json::json;
use std::time::Instant;

fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result = work();
    (start.elapsed().as_secs_f64(), result)
}

fn best<T>(mut work: impl FnMut() -> T) -> f64 {
    (0..4).map(|_| timed(&mut work).0).fold(f64::INFINITY, f64::min)
}

fn main() -> std::io::Result<()> {
    let Some(path) = std::env::args().nth(1) else {
        let mut culture = Workload::culture();
        let (transforms, scan) = (best(|| culture.transforms()), best(|| culture.scan()));
        println!(
            "{}",
            json!({ "transforms": transforms, "scan": scan, "whole": timed(|| culture.analyze()).0 })
        );
        return Ok(());
    };
    let mut workload = Workload::reference();
    let (seconds, capacities) = timed(|| workload.screen());
    std::fs::write(path, bytemuck::cast_slice(&workload.columns().concat()))?;
    let (columns, targets) = (workload.columns().len(), workload.targets());
    let pass = json!({
        "seconds": seconds, "capacities": capacities, "targets": targets, "columns": columns, "washout": WASHOUT
    });
    println!("{pass}");
    Ok(())
}
