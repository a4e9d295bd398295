#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    // SAFETY: nothing has been parsed yet.
    unsafe { scad2::syntax::parse_with_mimalloc() };
    scad2::cli::main()
}
