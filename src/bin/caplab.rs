/// An analysis frees and takes large buffers all the time, and this allocator keeps their pages.
#[cfg(not(target_family = "wasm"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    // On Windows the shell leaves wildcards to the program.
    capacity_lab::caplab(wild::args_os().collect()).into()
}
