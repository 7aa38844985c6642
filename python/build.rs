fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // maturin passes these to macOS's linker by itself, but the tests build with cargo alone.
    pyo3_build_config::add_extension_module_link_args();
}
