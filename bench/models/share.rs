//! Which valid texts the quick path does not settle.

use wof_fhir_models::__private::{Item, Question, read_to_check};
use wof_fhir_models::{BaseType, Fhir, Limits, Reader};

/// Whether the text is a valid `T`, and it takes the full checker to find that.
pub fn is_unsure<T: Fhir<Base: BaseType>>(text: &str) -> bool {
    let Ok((value, origin)) = read_to_check::<T::Base>(&Reader::new(), text) else { return false };
    let question = Question { profile: T::profile(), guides: &[], origin, limits: &Limits::default() };
    !question.is_surely_valid(value.node(), None) && question.check_in_full(value.node(), None).is_valid()
}
