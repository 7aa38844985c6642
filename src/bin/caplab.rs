fn main() -> std::process::ExitCode {
    capacity_lab::caplab_main()
}
