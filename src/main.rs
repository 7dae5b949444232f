/// A quarter of the time of checking a large file would go to page faults. mimalloc asks for huge
/// pages, which avoids most of them.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    gsac::run_command_line()
}
