//! The `tankroute` command.

fn main() -> std::process::ExitCode {
    tankroute::run()
}
