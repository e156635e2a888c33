//! The `wof-fhir` command.

fn main() -> std::process::ExitCode {
    wof_fhir_cli::main()
}
