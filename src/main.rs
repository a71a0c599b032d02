//! The `findable` command. All of it lives in the library.

fn main() -> std::process::ExitCode {
    findable::run_command_line()
}
