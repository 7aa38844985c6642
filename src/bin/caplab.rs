/// An analysis frees and takes large buffers all the time, and this allocator keeps their pages.
#[cfg(not(target_family = "wasm"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    capacity_lab::caplab(std::env::args_os().collect()).into()
}
