//! `--tx`: a terminology server, or its saved answers, for the codes that the loaded definitions leave undecided.

use std::sync::Arc;

use wof_fhir_codegen::__private::{Library, TerminologyFlags, TerminologyServer};
use wof_fhir_models::{CodeQuestion, Terminology};

use crate::args::Validate;
use crate::status::Failure;
use crate::terminal;

pub struct Server {
    server: TerminologyServer,
    /// The packages, whose value sets the server may not know.
    library: Option<Arc<Library>>,
}

impl Server {
    pub fn open(options: &Validate, library: Option<Arc<Library>>) -> Result<Option<Self>, Failure> {
        let TerminologyFlags { tx, tx_cache } = &options.terminology;
        let server = TerminologyServer::open(tx.as_deref(), tx_cache.as_deref(), options.guides.fetching.offline)?;
        Ok(server.map(|server| Self { server, library }))
    }

    /// Tells of the questions that stayed open. `--errors-only` hides their notes, but not this.
    pub fn warn(&self) {
        self.server.warnings().iter().for_each(terminal::warning);
    }
}

impl Terminology for Server {
    fn validate_code(&self, question: &CodeQuestion<'_>) -> Option<bool> {
        self.server.validate_code(question, self.library.as_deref())
    }
}
