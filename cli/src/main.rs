//! The `wof-fhir` command.

/// A resource is many small allocations, which this makes and frees faster than the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    wof_fhir_cli::main()
}
