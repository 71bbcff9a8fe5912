//! The `elr` command.

fn main() -> std::process::ExitCode {
    elr::run_command_line()
}
