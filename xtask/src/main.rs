//! The project's own build steps: `cargo xtask`, followed by one of the words in `run`.

mod bindings;
mod layers;
mod package;

use anyhow::{Result, bail};
use bindings::Build;
use std::{path::Path, process::ExitCode};

fn main() -> ExitCode {
    run()
        .inspect_err(|error| eprintln!("error: {error:#}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run() -> Result<()> {
    let root = &Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    match std::env::args().nth(1).as_deref() {
        None => bindings::build(root, Build::Page),
        Some("benchmark") => bindings::build(root, Build::Benchmark),
        Some("layers") => layers::check(&root.join("src")),
        Some("package") => package::pack(root),
        Some(word) => {
            bail!("there is no step “{word}”: give benchmark, layers or package")
        }
    }
}
