//! Packs the four crates, and unpacks them as one folder from which the command installs.
//!
//! A packed crate looks for the others in the registry. The folder's own workspace points it at
//! its neighbours instead, so that the packages can be tried, or passed on, before they are published.

use anyhow::{Result, ensure};
use std::{env, fs, path::Path, process::Command};

const CRATES: [&str; 4] =
    ["capacity-lab", "capacity-lab-formats", "capacity-lab-kernels", "capacity-lab-press"];

fn run(command: &mut Command) -> Result<()> {
    ensure!(command.status()?.success(), "{command:?} failed");
    Ok(())
}

pub fn pack(root: &Path) -> Result<()> {
    let cargo = || Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    let (work, folder) = (root.join("target/packing"), root.join("target/crates"));
    for path in [&work, &folder].into_iter().filter(|path| path.exists()) {
        fs::remove_dir_all(path)?;
    }
    let mut package = cargo();
    package.current_dir(root).args([
        "package",
        "--quiet",
        "--locked",
        "--no-verify",
        "--allow-dirty",
    ]);
    run(package
        .args(CRATES.map(|name| format!("--package={name}")))
        .arg("--target-dir")
        .arg(&work))?;

    let mut workspace = format!("[workspace]\nresolver = \"3\"\nmembers = {CRATES:?}\n\n");
    workspace += "[profile.release]\nlto = \"thin\"\n\n[patch.crates-io]\n";
    for name in CRATES {
        let archive = work.join(format!("package/{name}-{}.crate", env!("CARGO_PKG_VERSION")));
        fs::create_dir_all(folder.join(name))?;
        let mut tar = Command::new("tar");
        run(tar
            .arg("-xzf")
            .arg(archive)
            .arg("--strip-components=1")
            .arg("-C")
            .arg(folder.join(name)))?;
    }
    workspace.extend(CRATES[1..].iter().map(|name| format!("{name} = {{ path = \"{name}\" }}\n")));
    fs::write(folder.join("Cargo.toml"), workspace)?;
    // This keeps the locked versions, and drops those that only the checkout needs.
    fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock"))?;
    run(cargo().current_dir(&folder).args(["update", "--quiet", "--workspace"]))?;
    println!("cargo install --locked --path target/crates/{}", CRATES[0]);
    Ok(())
}
