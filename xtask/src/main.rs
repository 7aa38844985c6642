//! Builds the engine for the browser and writes its JavaScript bindings.
//!
//! `cargo xtask` writes the modules `engine` and `unpack` to `www/pkg`. `cargo xtask measure`
//! writes them to `bench/pkg`, with the benchmark's entry points.

mod reorder;

use anyhow::{Context, Result, ensure};
use std::{env, fs, path::Path, process::Command, thread};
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
    // In one build, `unpack` uses the core that is idle while the engine is linked.
    build.args(["--package", "capacity-lab", "--package", "unpack"]);
    build.arg("--target-dir").arg(&target_dir);
    if measure {
        build.args(["--features", "capacity-lab/measure"]);
    }
    ensure!(build.status()?.success(), "the WebAssembly build failed");

    let folder = root.join(if measure { "bench/pkg" } else { "www/pkg" });
    let bind = |library: &str, name: &str| -> Result<()> {
        Bindgen::new()
            .input_path(target_dir.join(TARGET).join("wasm").join(library))
            .out_name(name)
            .web(true)?
            .typescript(true)
            .generate(&folder)?;
        if !measure {
            let path = folder.join(format!("{name}_bg.wasm"));
            fs::write(&path, reorder::by_likeness(&fs::read(&path)?)?)?;
        }
        Ok(())
    };
    thread::scope(|scope| {
        let unpack = scope.spawn(|| bind("unpack.wasm", "unpack"));
        bind("capacity_lab.wasm", "engine")?;
        unpack.join().expect("the generator returns its errors")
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
