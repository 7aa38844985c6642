#[cfg(not(target_arch = "wasm32"))]
fn main() -> std::process::ExitCode {
    capacity_lab::caplab_main()
}

#[cfg(target_arch = "wasm32")]
fn main() {}
