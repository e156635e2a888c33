//! The flags for fetching packages and for a terminology server, which `wof-fhir-gen` and `wof-fhir` share.

use std::path::PathBuf;

use crate::load::Network;

/// Where packages given by name, and dependencies, come from.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct FetchFlags {
    /// Also download what a local package depends on
    #[arg(long, help_heading = "Fetching")]
    pub fetch: bool,
    /// Open no connection: use only what is cached
    #[arg(long, help_heading = "Fetching")]
    pub offline: bool,
    /// Keep each fetched package's version and SHA-256 in this file, and obey it
    #[arg(long, value_name = "FILE", help_heading = "Fetching")]
    pub lock: Option<PathBuf>,
    /// The only package registry to ask [default: $WOF_FHIR_REGISTRY, or else HL7's two]
    #[arg(long, value_name = "URL", help_heading = "Fetching")]
    pub registry: Option<String>,
}

impl FetchFlags {
    /// What the flags say, but for the lock file.
    pub fn network(&self) -> Network {
        let registries = self.registry.iter().cloned().collect();
        Network { offline: self.offline, fetches_dependencies: self.fetch, registries }
    }
}

/// Who decides the codes that the loaded definitions cannot.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct TerminologyFlags {
    /// Ask this terminology server about what is not known offline; a bearer token comes from $WOF_FHIR_TX_TOKEN
    #[arg(long, value_name = "URL", help_heading = "Terminology")]
    pub tx: Option<String>,
    /// Keep the terminology server's answers in this folder, and use those that are there
    #[arg(long, value_name = "DIR", help_heading = "Terminology")]
    pub tx_cache: Option<PathBuf>,
}
