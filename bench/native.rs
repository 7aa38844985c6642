//! The native side of the benchmark. `native time JOB THREADS` prints a timing as JSON, and
//! `native series JOB PATH` writes the job's series for the peer. `native duffing` times typed equations.

mod duffing;

use capacity_lab::benchmark;
use std::error::Error;
use std::time::Instant;

/// As in the command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> Result<(), Box<dyn Error>> {
    let (words, start): (Vec<String>, _) = (std::env::args().skip(1).collect(), Instant::now());
    match &words[..] {
        [verb, job, threads] if verb == "time" => {
            let now = || start.elapsed().as_secs_f64();
            println!("{}", benchmark::on_threads(job, threads.parse()?, &now));
        }
        [verb, job, path] if verb == "series" => {
            std::fs::write(path, bytemuck::cast_slice(&benchmark::series(job)))?;
        }
        [verb] if verb == "duffing" => println!("{}", duffing::timed()?),
        _ => return Err("give `time JOB THREADS`, `series JOB PATH` or `duffing`".into()),
    }
    Ok(())
}
