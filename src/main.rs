//! The `pinhole` program.

fn main() -> std::process::ExitCode {
    pinhole::run_program()
}
