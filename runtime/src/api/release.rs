//! The hand-written conveniences that every release's crate has, stated once.

/// Expands in a release's crate, where its generated types are in scope.
#[doc(hidden)]
#[macro_export]
macro_rules! __release_items {
    (@measured $($name:ident)*) => {$(
        impl $name {
            /// An amount in a UCUM unit, such as `ucum(72, "kg")` or `ucum(decimal!("36.6"), "Cel")`. The code is also
            /// the `unit` that people read, unless `with_unit` gives another.
            pub fn ucum(value: impl Into<Decimal>, code: &str) -> Self {
                Self::new().with_value(value).with_unit(code).with_system("http://unitsofmeasure.org").with_code(code)
            }
        }
    )*};
    () => {
        $crate::__release_items!(@measured Quantity Age Distance Duration);

        impl Identifier {
            /// An identifier whose value is a URI, such as a `urn:uuid:` or a `urn:oid:`.
            pub fn uri(uri: &str) -> Self {
                Self::new("urn:ietf:rfc:3986", uri)
            }
        }

        impl From<Coding> for CodeableConcept {
            fn from(coding: Coding) -> Self {
                Self::default().with_coding(coding)
            }
        }

        impl<C: $crate::Codes> From<C> for Coding {
            fn from(code: C) -> Self {
                Self::new(code.system(), code.code())
            }
        }

        impl<C: $crate::Codes> From<C> for CodeableConcept {
            fn from(code: C) -> Self {
                Coding::from(code).into()
            }
        }

        impl Coding {
            /// A LOINC code.
            pub fn loinc(code: &str) -> Self {
                Self::new("http://loinc.org", code)
            }

            /// A SNOMED CT code.
            pub fn snomed(code: &str) -> Self {
                Self::new("http://snomed.info/sct", code)
            }

            /// The system and code as a variant of a value set's enum.
            pub fn to_code<C: $crate::Codes>(&self) -> Option<C> {
                C::from_coding(self.system.as_ref()?.as_str(), self.code.as_ref()?.as_str())
            }
        }

        impl CodeableConcept {
            /// A concept with one coding.
            pub fn coded(system: impl Into<Uri>, code: impl Into<Code>) -> Self {
                Coding::new(system, code).into()
            }

            /// A concept with text and no coding.
            pub fn text_only(text: impl Into<FhirString>) -> Self {
                Self::new().with_text(text)
            }

            /// The first coding that is in a value set's enum.
            pub fn to_code<C: $crate::Codes>(&self) -> Option<C> {
                self.coding.iter().find_map(Coding::to_code)
            }
        }

        impl<T: $crate::ResourceType<Reference = Reference>> From<$crate::Ref<T>> for Reference {
            fn from(reference: $crate::Ref<T>) -> Self {
                reference.into_reference()
            }
        }

        /// A profile's resource, or a resource to be contained.
        impl<T: $crate::__private::Widen> From<T> for Resource
        where
            T::Base: $crate::ResourceType<Reference = Reference> + Into<Resource>,
        {
            fn from(value: T) -> Self {
                value.widen().into()
            }
        }

        impl $crate::__private::ExtensionType for Extension {
            type Plain = Self;

            fn url_text(&self) -> &str {
                self.url.as_str()
            }

            fn to_plain(&self) -> Self {
                self.clone()
            }
        }

        impl Resource {
            /// The resource type's name, such as `Patient`.
            pub fn resource_type(&self) -> &'static str {
                $crate::__private::Item::node(self).type_name()
            }

            /// The resource's id.
            pub fn id(&self) -> Option<&str> {
                $crate::__private::Item::node(self).child_text("id")
            }

            /// The resource, if it is a `T`.
            pub fn get<T: $crate::BaseType>(&self) -> Option<&T> {
                let element: &dyn ::std::any::Any = $crate::__private::Item::node(self).holder()?;
                element.downcast_ref()
            }

            /// A copy of the resource as the profile `P`; `None` if `P` is a profile of another resource type.
            ///
            /// # Errors
            /// When the resource does not conform to the profile.
            pub fn typed<P>(&self) -> Result<Option<P>, $crate::Report>
            where
                P: $crate::Profile + TryFrom<P::Base, Error = $crate::Rejected<P::Base>>,
                P::Base: $crate::BaseType + Clone,
            {
                Ok(self.get::<P::Base>().cloned().map(P::try_from).transpose()?)
            }
        }

        impl From<&$crate::Report> for OperationOutcome {
            fn from(report: &$crate::Report) -> Self {
                let mut limits = $crate::Limits::default();
                limits.input_bytes = usize::MAX;
                match $crate::Reader::with_limits(limits).json_lenient(&report.to_outcome_json()) {
                    Ok((outcome, _)) => outcome,
                    Err(_) => Self::new(
                        operation_outcome::Issue::new(codes::IssueSeverity::Error, codes::IssueType::Exception)
                            .with_diagnostics(report.to_string()),
                    ),
                }
            }
        }
    };
}
