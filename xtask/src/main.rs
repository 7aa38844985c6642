//! Builds the engine for the browser and writes its JavaScript bindings.
//!
//! `cargo xtask` writes `www/pkg`. `cargo xtask measure` writes the same engine, with the
//! benchmark's entry points, to `bench/pkg`.

use anyhow::{Context, Result, ensure};
use std::{env, path::Path, process::Command};
use wasm_bindgen_cli_support::Bindgen;

const TARGET: &str = "wasm32-unknown-unknown";

fn main() -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let measure = env::args().nth(1).as_deref() == Some("measure");
    let target_dir = env::var_os("CARGO_TARGET_DIR").map_or(root.join("target"), |d| root.join(d));

    install_target()?;
    let mut build = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    build.current_dir(&root);
    build.args(["build", "--lib", "--profile", "wasm", "--target", TARGET]);
    build.arg("--target-dir").arg(&target_dir);
    if measure {
        build.args(["--features", "measure"]);
    }
    ensure!(build.status()?.success(), "the WebAssembly build failed");

    Bindgen::new()
        .input_path(target_dir.join(TARGET).join("wasm/capacity_lab.wasm"))
        .out_name("engine")
        .web(true)?
        .typescript(true)
        .remove_name_section(!measure)
        .generate(root.join(if measure { "bench/pkg" } else { "www/pkg" }))
}

fn install_target() -> Result<()> {
    let query = ["--print", "target-libdir", "--target", TARGET];
    let folder = Command::new("rustc").args(query).output()?.stdout;
    if !Path::new(String::from_utf8(folder)?.trim()).exists() {
        let added = Command::new("rustup")
            .args(["target", "add", TARGET])
            .status()
            .context("install Rust's wasm32-unknown-unknown target, or rustup, which can add it")?;
        ensure!(added.success(), "rustup could not add {TARGET}");
    }
    Ok(())
}
