//! The command line's grammar and help.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use wof_fhir_codegen::__private::FetchFlags;
use wof_fhir_models::__private::printable;
use wof_fhir_models::{FhirVersion, Limits};

const EXAMPLES: &str = "\
Examples:
  wof-fhir validate patient.json
  wof-fhir validate --profile WofConnectPatient patients.ndjson.gz
  wof-fhir convert --to xml patient.json
  wof-fhir explain PcaPartnerService

Exit status: 0 no errors; 1 a file is invalid or malformed; 2 could not run.";

const VALIDATE_EXAMPLES: &str = "\
Examples:
  wof-fhir validate patient.json                       its base type and its meta.profile
  wof-fhir validate --profile WofConnectPatient *.json
  wof-fhir validate --profile vitalsigns pulse.xml     a profile of FHIR itself
  wof-fhir validate --package my-guide.tgz examples/   any other guide
  wof-fhir validate --package hl7.fhir.us.core@6.1.0 patient.json
  wof-fhir validate --errors-only export.ndjson.gz
  wof-fhir validate --group export/                    each distinct issue once
  wof-fhir validate --baseline baseline.json data/     new issues alone
  cat patient.json | wof-fhir validate --format json -

Exit status: 0 no errors; 1 a file is invalid or malformed; 2 could not run.";

const CONVERT_EXAMPLES: &str = "\
Examples:
  wof-fhir convert --to xml patient.json > patient.xml
  wof-fhir convert --to json --pretty --fhir r5 organization.xml
  wof-fhir convert --to json --lenient response.json > repaired.json

Exit status: 0 converted; 1 the file is invalid or malformed; 2 could not run.";

const PROFILES_EXAMPLES: &str = "\
Examples:
  wof-fhir profiles
  wof-fhir profiles --all --fhir r4
  wof-fhir profiles --package my-guide.tgz";

const EXPLAIN_EXAMPLES: &str = "\
Examples:
  wof-fhir explain cardinality.min
  wof-fhir explain WofConnectPatient
  wof-fhir explain 'PcaPartnerService|24.2.0.0'
  wof-fhir explain --package my-guide.tgz MyPatient";

const DIFF_EXAMPLES: &str = "\
Examples:
  wof-fhir diff my-guide-1.0.tgz my-guide-2.0.tgz
  wof-fhir diff old.json new.json --package dependency.tgz
  wof-fhir diff 'MyPatient|1.0' 'MyPatient|2.0' --package my-guide/

Exit status: 0 all that was valid stays valid; 1 some of it can be refused; 2 could not run.";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  wof-fhir completions bash > ~/.local/share/bash-completion/completions/wof-fhir
  wof-fhir completions fish > ~/.config/fish/completions/wof-fhir.fish";

/// Validates and converts FHIR files: JSON, XML and NDJSON, in R4, R4B and R5
#[derive(Parser)]
#[command(name = "wof-fhir", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

impl Cli {
    /// Reads the arguments, or exits with the help or an error.
    pub fn from_env() -> Self {
        let mut cli = Self::try_parse().unwrap_or_else(|error| {
            // The error quotes an argument, which may be a file's name from a wildcard.
            let harmless = std::env::args_os().map(|argument| printable(&argument.to_string_lossy()).into_owned());
            Self::try_parse_from(harmless).err().unwrap_or(error).exit()
        });
        if let Command::Validate(options) = &mut cli.command {
            let arguments: Vec<_> = std::env::args_os().collect();
            crate::packages::take_from_inputs(&arguments, &mut options.guides.packages, &mut options.files);
        }
        cli
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Check files against FHIR and their profiles
    #[command(after_help = VALIDATE_EXAMPLES)]
    Validate(Box<Validate>),
    /// Write a file as JSON or XML, to standard output
    #[command(after_help = CONVERT_EXAMPLES)]
    Convert(Convert),
    /// List the profiles that --profile takes
    #[command(after_help = PROFILES_EXAMPLES)]
    Profiles(Profiles),
    /// Show a profile's rules as a tree, or a wrong and a right example of an issue code
    #[command(after_help = EXPLAIN_EXAMPLES)]
    Explain(Explain),
    /// Compare two versions of a guide: can data that was valid now be refused?
    #[command(after_help = DIFF_EXAMPLES)]
    Diff(Diff),
    /// Print a shell's completion script
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// The stack that a thread needs for the deepest nesting that is allowed.
    pub fn stack_bytes(&self) -> usize {
        stack_bytes(&match self {
            Self::Validate(options) => options.limits.limits(),
            Self::Convert(options) => options.limits.limits(),
            _ => Limits::default(),
        })
    }
}

/// The stack that a thread needs under these limits. Only the pages that are touched cost memory.
pub fn stack_bytes(limits: &Limits) -> usize {
    (8 << 20) + limits.depth * (64 << 10)
}

#[derive(Args)]
pub struct Validate {
    /// Files or folders: JSON, XML or NDJSON, plain or gzipped; - is standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    /// A profile that every resource must meet: its name or canonical URL, with |version if need be
    #[arg(long, value_name = "URL|NAME")]
    pub profile: Option<String>,
    #[command(flatten)]
    pub guides: Guides,
    /// How to report
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    pub format: ReportFormat,
    /// Leave out warnings, and notes of what was not checked
    #[arg(long, short = 'q')]
    pub errors_only: bool,
    /// Print each distinct issue once, with its count and first places [default: on a terminal, for warnings and notes]
    #[arg(long, overrides_with = "no_group")]
    pub group: bool,
    /// Print every issue, also on a terminal
    #[arg(long)]
    pub no_group: bool,
    /// Show the source line of each error and warning. This prints patient data [default: on a terminal]
    #[arg(long, overrides_with = "no_source")]
    pub show_source: bool,
    /// Show no source lines, also on a terminal
    #[arg(long)]
    pub no_source: bool,
    #[command(flatten)]
    pub known: KnownFaults,
    /// Read one resource a line, whatever a file's name
    #[arg(long)]
    pub ndjson: bool,
    /// How many threads check resources [default: one for each core]
    #[arg(long, short = 'j', value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    #[command(flatten)]
    pub terminology: wof_fhir_codegen::__private::TerminologyFlags,
    #[command(flatten)]
    pub limits: LimitFlags,
}

#[derive(Args)]
pub struct KnownFaults {
    /// A TOML file of faults to accept, each with its reason
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Known faults")]
    pub waivers: Option<PathBuf>,
    /// Report only the issues that this baseline does not have
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Known faults")]
    pub baseline: Option<PathBuf>,
    /// Record today's issues as a baseline
    #[arg(long, value_name = "FILE", conflicts_with = "baseline", value_hint = ValueHint::FilePath)]
    #[arg(help_heading = "Known faults")]
    pub write_baseline: Option<PathBuf>,
}

impl KnownFaults {
    pub fn baseline_file(&self) -> Option<&PathBuf> {
        self.baseline.as_ref().or(self.write_baseline.as_ref())
    }
}

#[derive(Args)]
pub struct Convert {
    /// A file of JSON, XML or NDJSON, plain or gzipped; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// The format to write
    #[arg(long, value_enum, ignore_case = true)]
    pub to: Syntax,
    /// The FHIR release [default: that of a known profile in meta.profile, or else r4]
    #[arg(long, value_enum, ignore_case = true)]
    pub fhir: Option<Release>,
    /// Convert a resource that breaks FHIR's rules, and list what was kept, repaired or dropped
    #[arg(long)]
    pub lenient: bool,
    /// Indent the output; NDJSON stays one resource a line
    #[arg(long)]
    pub pretty: bool,
    /// Read one resource a line, whatever the file's name
    #[arg(long)]
    pub ndjson: bool,
    #[command(flatten)]
    pub limits: LimitFlags,
}

#[derive(Args)]
pub struct Profiles {
    /// Also list extensions, datatype profiles and the profiles of FHIR itself
    #[arg(long)]
    pub all: bool,
    #[command(flatten)]
    pub guides: Guides,
}

#[derive(Args)]
pub struct Explain {
    /// An issue code, or a profile's name or canonical URL, with |version if need be [default: list the issue codes]
    #[arg(value_name = "CODE|NAME")]
    pub name: Option<String>,
    #[command(flatten)]
    pub guides: Guides,
}

#[derive(Args)]
pub struct Diff {
    /// The earlier version: a package, one definition, or NAME|VERSION of a profile in --package
    #[arg(value_hint = ValueHint::AnyPath)]
    pub old: PathBuf,
    /// The later version
    #[arg(value_hint = ValueHint::AnyPath)]
    pub new: PathBuf,
    /// How to report
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    pub format: DiffFormat,
    #[command(flatten)]
    pub guides: Guides,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum DiffFormat {
    /// One change a line, under its definition, then a summary
    Text,
    /// One JSON object a line, for each change
    Json,
}

/// Where profiles come from.
#[derive(Args)]
pub struct Guides {
    /// A FHIR package: NAME@VERSION, a tarball, a folder, or one definition in JSON or XML; may be repeated
    #[arg(long = "package", value_name = "PACKAGE", value_hint = ValueHint::AnyPath)]
    pub packages: Vec<PathBuf>,
    /// The FHIR release [default: that of the profile or package, or else r4]
    #[arg(long, value_enum, ignore_case = true)]
    pub fhir: Option<Release>,
    /// The most that a package's tarball may unpack to [default: 1G, or 4G for a download]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    pub max_package_bytes: Option<usize>,
    #[command(flatten)]
    pub fetching: FetchFlags,
}

#[derive(Args)]
pub struct LimitFlags {
    /// How deep elements may nest, up to 10000 [default: 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=10_000), help_heading = "Limits")]
    max_depth: Option<u16>,
    /// The size of one document, unpacked [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    max_input_bytes: Option<usize>,
    /// How many elements one document may have [default: 75000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_elements: Option<usize>,
    /// The size of one NDJSON line [default: 64M]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    max_line_bytes: Option<usize>,
    /// How many errors are reported for one resource [default: 1000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_issues: Option<NonZeroUsize>,
    /// The steps that one FHIRPath evaluation may take [default: 50000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_path_steps: Option<u64>,
    /// The steps that all the invariants of one document may take together [default: 2000000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_document_steps: Option<u64>,
}

impl LimitFlags {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.depth = self.max_depth.map_or(limits.depth, usize::from);
        limits.input_bytes = self.max_input_bytes.unwrap_or(limits.input_bytes);
        limits.elements = self.max_elements.unwrap_or(limits.elements);
        limits.line_bytes = self.max_line_bytes.unwrap_or(limits.line_bytes);
        limits.issues = self.max_issues.map_or(limits.issues, usize::from);
        limits.path_steps = self.max_path_steps.unwrap_or(limits.path_steps);
        limits.document_steps = self.max_document_steps.unwrap_or(limits.document_steps);
        limits
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Release {
    R4,
    R4b,
    R5,
}

impl From<Release> for FhirVersion {
    fn from(release: Release) -> Self {
        match release {
            Release::R4 => Self::R4,
            Release::R4b => Self::R4B,
            Release::R5 => Self::R5,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Syntax {
    Json,
    Xml,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ReportFormat {
    /// One issue a line, then a summary
    Text,
    /// One OperationOutcome a line, for each resource
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// JUnit XML, with a test case for each resource
    Junit,
}

/// Reads `4096`, `512K`, `64M` or `2GiB`.
fn size(text: &str) -> Result<usize, &'static str> {
    let (digits, unit) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let unit = match unit.trim().to_ascii_lowercase().as_str() {
        "" | "b" => Some(1),
        "k" | "kb" | "kib" => Some(1 << 10),
        "m" | "mb" | "mib" => Some(1 << 20),
        "g" | "gb" | "gib" => Some(1 << 30),
        _ => None,
    };
    let bytes = digits.parse::<usize>().ok().zip(unit).map(|(count, unit)| count.saturating_mul(unit));
    bytes.ok_or("expected a whole number of bytes, with K, M or G after it if you like")
}
