//! Generates the types for the definitions in `fhir/`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=fhir");
    let summary = wof_fhir_codegen::Generator::new("fhir").write_module(std::env::var("OUT_DIR")?)?;
    for warning in summary.warnings() {
        println!("cargo::warning={warning}");
    }
    Ok(())
}
