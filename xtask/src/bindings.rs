//! Builds the engine for the browser and writes its JavaScript bindings.

use crate::{reorder, split};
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

/// Writes the modules `engine`, `unpack` and `press`. The page gets the engine in two parts.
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
        if package == engine {
            build.arg("-Clink-arg=--emit-relocs");
        }
        ensure!(build.status()?.success(), "the WebAssembly build failed");
    }

    let folder = root.join(match kind {
        Build::Page => "www/pkg",
        Build::Benchmark => "bench/pkg",
        Build::Unordered => "target/unordered",
    });
    let linked = |library: &str| target_dir.join(TARGET).join("wasm").join(library);
    let bind = |library: &str, name: &str| -> Result<Vec<u8>> {
        let mut output = Bindgen::new()
            .input_path(linked(library))
            .out_name(name)
            .web(true)?
            .typescript(true)
            .remove_name_section(kind != Build::Benchmark)
            .remove_producers_section(true)
            .generate_output()?;
        let customs = &mut output.wasm_mut().customs;
        let of_linker = |name: &str| name == "linking" || name.starts_with("reloc.");
        let stale = customs.iter().filter(|(_, section)| of_linker(section.name()));
        for id in stale.map(|(id, _)| id).collect::<Vec<_>>() {
            customs.delete(id);
        }
        output.emit(&folder)?;
        Ok(fs::read(folder.join(format!("{name}_bg.wasm")))?)
    };
    let write = |name: &str, module: &[u8]| -> Result<()> {
        if kind == Build::Page {
            fs::write(folder.join(format!("{name}.wasm")), reorder::by_likeness(module)?)?;
        }
        Ok(())
    };
    thread::scope(|scope| {
        let others = scope.spawn(|| {
            write("unpack_bg", &bind("unpack.wasm", "unpack")?)?;
            write("press_bg", &bind("capacity_lab_press.wasm", "press")?)
        });
        let whole = bind("capacity_lab.wasm", "engine")?;
        if kind == Build::Page {
            let [first, rest] = split::in_two(&fs::read(linked("capacity_lab.wasm"))?, &whole)?;
            write("engine_first", &first)?;
            write("engine_rest", &rest)?;
        }
        write("engine_bg", &whole)?;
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
