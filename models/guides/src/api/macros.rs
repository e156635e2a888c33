//! The methods that all generated servers, searches and operations have. They are inherent, so that users import no
//! trait, and stated here, so that generated files hold only what a server declares.

#[doc(hidden)]
#[macro_export]
macro_rules! __server_methods {
    () => {
        /// The server at a base URL, such as `https://example.org/fhir`.
        ///
        /// # Errors
        /// When the URL is not http or https, or has a user name or a query.
        pub fn new(base_url: impl AsRef<str>) -> Result<Self, $crate::api::Error> {
            $crate::api::__private::Base::new(base_url.as_ref()).map(Self)
        }

        /// Lets next links lead to another origin than the base URL's, such as `https://pages.example.org`.
        ///
        /// # Errors
        /// When the text is not an origin.
        pub fn allow_origin(self, origin: &str) -> Result<Self, $crate::api::Error> {
            self.0.allow_origin(origin).map(Self)
        }

        /// Reads responses under other limits than the default.
        #[must_use]
        pub fn with_limits(self, limits: $crate::Limits) -> Self {
            Self(self.0.with_limits(limits))
        }

        /// The base URL, without a slash at the end.
        pub fn base_url(&self) -> &str {
            self.0.as_str()
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __search_methods {
    ($search:ident, $matches:ident, $base:ty, $bundle:ty) => {
        /// `_count`: how many matches a page should hold.
        pub fn count(self, count: u32) -> Self {
            Self(self.0.count(count))
        }

        /// `_summary`. Part of a resource need not meet a profile, so the matches are of the base type.
        pub fn summary(self, summary: $crate::api::Summary) -> $search<$base> {
            $search(self.0.summary(summary))
        }

        /// `_elements`: only these elements and the mandatory ones. The matches are of the base type.
        pub fn elements(self, names: &[&str]) -> $search<$base> {
            $search(self.0.elements(names))
        }

        /// Adds a parameter that the server does not declare. A server may ignore it, and match more than you meant.
        pub fn undeclared(self, name: &str, value: impl $crate::api::Param<$crate::api::kind::Undeclared>) -> Self {
            Self(self.0.with(name, value))
        }

        /// The search by `GET`.
        ///
        /// # Errors
        /// When a value cannot be sent, such as a blank text or an empty list.
        pub fn get(&self) -> Result<$crate::api::Call<$crate::api::Page<$matches, $bundle>>, $crate::api::Error> {
            self.0.get()
        }

        /// The search by `POST` to `_search`, which keeps the values out of the URL and so out of logs.
        ///
        /// # Errors
        /// When a value cannot be sent, or the server takes this search by `GET` only.
        pub fn post(&self) -> Result<$crate::api::Call<$crate::api::Page<$matches, $bundle>>, $crate::api::Error> {
            self.0.post()
        }

        /// The search as the condition of a create or an update.
        ///
        /// # Errors
        /// When a value cannot be sent, or there is no parameter.
        pub fn to_condition(&self) -> Result<$crate::Condition, $crate::api::Error> {
            self.0.to_condition()
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __operation_methods {
    ($release:ident) => {
        /// Adds a value that the operation's definition does not declare.
        pub fn undeclared(mut self, name: &str, value: impl Into<$crate::$release::AnyValue>) -> Self {
            self.0.inputs.value::<$crate::$release::Bundle, $crate::$release::AnyValue>(name, None, value);
            self
        }

        /// Adds a resource that the operation's definition does not declare.
        pub fn undeclared_resource(mut self, name: &str, resource: impl Into<$crate::$release::Resource>) -> Self {
            self.0.inputs.any_resource::<$crate::$release::Resource>(name, None, resource);
            self
        }
    };
}
