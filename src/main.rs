//! The `ponens` command.

#[global_allocator]
static ALLOCATOR: ponens::Allocator = ponens::Allocator;

fn main() -> std::process::ExitCode {
    ponens::main()
}
