//! Builds the engine for the browser and writes its JavaScript bindings.

use anyhow::{Context, Result, ensure};
use std::{env, path::Path, process::Command, thread};
use wasm_bindgen_cli_support::Bindgen;

const TARGET: &str = "wasm32-unknown-unknown";

#[derive(Clone, Copy, PartialEq)]
pub enum Build {
    /// For the page.
    Page,
    /// With the benchmark's entry points, and with the names of its functions for a profiler.
    Benchmark,
}

/// Writes the modules `engine`, `unpack` and `press`.
pub fn build(root: &Path, kind: Build) -> Result<()> {
    let target_dir = env::var_os("CARGO_TARGET_DIR").map_or(root.join("target"), |d| root.join(d));

    install_target()?;
    let features = if kind == Build::Benchmark { "web,benchmark" } else { "web" };
    let engine = ["--package", "capacity-lab", "--no-default-features", "--features", features];
    eprintln!("Building the engine, the reader of files and the writer of PDF.");
    eprintln!("The first time takes several minutes, and the last of them show little.");
    // The engine's last crate keeps only one core busy, and Cargo builds one thing at a time in a folder.
    let beside = target_dir.join("modules");
    thread::scope(|scope| {
        let others = scope.spawn(|| {
            compile(root, &beside, "the reader of files", &["--package", "unpack"])?;
            compile(root, &beside, "the writer of PDF", &["--package", "capacity-lab-press"])
        });
        compile(root, &target_dir, "the engine", &engine)?;
        others.join().expect("a build returns its errors")
    })?;

    let folder = root.join(match kind {
        Build::Page => "www/pkg",
        Build::Benchmark => "bench/pkg",
    });
    let bind = |(built, library, name): (&Path, &str, &str)| -> Result<()> {
        Bindgen::new()
            .input_path(built.join(TARGET).join("wasm").join(library))
            .out_name(name)
            .web(true)?
            .typescript(true)
            // `npm run shrink` sorts the engine's functions by their names, and then drops those.
            .remove_name_section(kind == Build::Page && name != "engine")
            .remove_producers_section(true)
            .generate(&folder)
    };
    let modules = [
        (&*target_dir, "capacity_lab.wasm", "engine"),
        (&beside, "unpack.wasm", "unpack"),
        (&beside, "capacity_lab_press.wasm", "press"),
    ];
    thread::scope(|scope| {
        let bound = modules.map(|module| scope.spawn(move || bind(module)));
        bound.into_iter().try_for_each(|one| one.join().expect("the generator returns its errors"))
    })
}

fn compile(root: &Path, target_dir: &Path, name: &str, package: &[&str]) -> Result<()> {
    let mut build = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    // In an `rlib`, functions stay reachable and are inlined less, which saves 40 KB gzipped.
    build.current_dir(root).args(["rustc", "--lib", "--crate-type", "cdylib,rlib"]).args(package);
    build.args(["--profile", "wasm", "--target", TARGET, "--target-dir"]).arg(target_dir);
    // This reaches only the last crate, which has no inner loops and is most of the download.
    build.args(["--", "-Cllvm-args=-inline-threshold=25", "-Cllvm-args=-inlinehint-threshold=25"]);
    ensure!(build.status()?.success(), "{name} could not be built for WebAssembly");
    eprintln!("Built {name}.");
    Ok(())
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
