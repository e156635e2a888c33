//! The same request, with its answer read as another profile or with waivers.

use http::Response;
use wof_fhir_runtime::__private::Item;

use super::call::{Answer, Envelope, ReadFn};
use super::output::{page_in, resource_in};
use super::page::Typing;
use super::version::version_of;
use super::{Call, Error, Page, Versioned, typed};
use crate::{BundleType, Fhir, Waivable, Waived, Waivers};

impl<T: Fhir, B: BundleType> Call<Page<T, B>> {
    /// Reads the matches of this page and the next ones as a `U`: another profile of the type, or the base type.
    pub fn matches_as<U: Fhir<Base = T::Base>>(self) -> Call<Page<U, B>> {
        self.with_page_reader(|answer| page_in(answer, answer.sent.envelope, &Typing::strict()))
    }

    /// Lets the waived issues pass, on this page and the next ones. Each match is a [`Waived`] value, and an
    /// entry with any other error is still invalid.
    pub fn with_waivers(mut self, waivers: &Waivers) -> Call<Page<Waived<T>, B>>
    where
        T: Waivable,
    {
        self.sent.base.set_waivers(waivers);
        self.with_page_reader(|answer| page_in(answer, answer.sent.envelope, &Typing::waived()))
    }

    fn with_page_reader<U>(mut self, read: ReadFn<U>) -> Call<U> {
        // Only the reader that generated code chose knows whether an operation may return nothing.
        if self.read(&Response::new("")).is_ok() {
            self.sent.envelope = Envelope::OptionalReturn;
        }
        Call { sent: self.sent, read }
    }
}

impl<T: Waivable + Fhir> Call<T> {
    /// Lets the waived issues of the resource pass.
    pub fn with_waivers(mut self, waivers: &Waivers) -> Call<Waived<T>> {
        self.sent.base.set_waivers(waivers);
        Call { sent: self.sent, read: waived }
    }
}

impl<T: Waivable + Fhir> Call<Versioned<T>> {
    /// Lets the waived issues of the resource pass.
    pub fn with_waivers(mut self, waivers: &Waivers) -> Call<Versioned<Waived<T>>> {
        self.sent.base.set_waivers(waivers);
        let read: ReadFn<_> = |answer| {
            let resource = waived::<T>(answer)?;
            let (version, last_modified) = version_of(answer, resource.as_base().node());
            Ok(Versioned { resource, version, last_modified })
        };
        Call { sent: self.sent, read }
    }
}

fn waived<T: Waivable + Fhir>(answer: &Answer<'_>) -> Result<Waived<T>, Error> {
    let read = |text: &str| typed::waived(text, answer.limits(), answer.sent.base.waivers());
    resource_in(answer, answer.sent.envelope, typed::resource_type::<T>(), read)
}
