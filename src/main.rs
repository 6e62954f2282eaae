//! The `ponens` command.

fn main() -> std::process::ExitCode {
    ponens::main()
}
