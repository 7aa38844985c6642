//! Builds the engine for the browser and writes its JavaScript bindings.

use crate::reorder;
use anyhow::{Context, Result, ensure};
use std::{env, fs, path::Path, process::Command, thread};
use wasm_bindgen_cli_support::Bindgen;

const TARGET: &str = "wasm32-unknown-unknown";

#[derive(Clone, Copy, PartialEq)]
pub enum Build {
    /// For the page.
    Page,
    /// With the benchmark's entry points, and with the names of its functions for a profiler.
    Benchmark,
    /// The page's, with its functions left in the generator's order, to see what reordering saves.
    Unordered,
}

/// Writes the modules `engine`, `unpack` and `press`.
pub fn build(root: &Path, kind: Build) -> Result<()> {
    let target_dir = env::var_os("CARGO_TARGET_DIR").map_or(root.join("target"), |d| root.join(d));

    install_target()?;
    let features = if kind == Build::Benchmark { "web,benchmark" } else { "web" };
    let engine = ["--package", "capacity-lab", "--no-default-features", "--features", features];
    for package in [&["--package", "unpack"][..], &["--package", "capacity-lab-press"], &engine] {
        let mut build = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
        // In an `rlib`, functions stay reachable and are inlined less, which saves 40 KB gzipped.
        build
            .current_dir(root)
            .args(["rustc", "--lib", "--crate-type", "cdylib,rlib"])
            .args(package);
        build.args(["--profile", "wasm", "--target", TARGET, "--target-dir"]).arg(&target_dir);
        // This reaches only the last crate, which has no inner loops and is most of the download.
        build.args([
            "--",
            "-Cllvm-args=-inline-threshold=25",
            "-Cllvm-args=-inlinehint-threshold=25",
        ]);
        ensure!(build.status()?.success(), "the WebAssembly build failed");
    }

    let folder = root.join(match kind {
        Build::Page => "www/pkg",
        Build::Benchmark => "bench/pkg",
        Build::Unordered => "target/unordered",
    });
    let bind = |library: &str, name: &str| -> Result<()> {
        Bindgen::new()
            .input_path(target_dir.join(TARGET).join("wasm").join(library))
            .out_name(name)
            .web(true)?
            .typescript(true)
            .remove_name_section(kind != Build::Benchmark)
            .remove_producers_section(true)
            .generate(&folder)?;
        if kind == Build::Page {
            let path = folder.join(format!("{name}_bg.wasm"));
            fs::write(&path, reorder::by_likeness(&fs::read(&path)?)?)?;
        }
        Ok(())
    };
    thread::scope(|scope| {
        let others = scope.spawn(|| {
            bind("unpack.wasm", "unpack").and_then(|()| bind("capacity_lab_press.wasm", "press"))
        });
        bind("capacity_lab.wasm", "engine")?;
        others.join().expect("the generator returns its errors")
    })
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
