//! The manual's Rust snippets, as doctests.

macro_rules! pages {
    ($($name:ident $path:literal,)*) => {
        $(#[cfg(doctest)] #[doc = include_str!(concat!("../../", $path))] mod $name {})*

        /// The pages whose snippets are compiled, from the checkout's top folder.
        pub const PAGES: &[&str] = &[$($path),*];
    };
}

pages! {
    readme "README.md",
    front_derive "derive/README.md",
    front_r4 "models/r4/README.md",
    front_r4b "models/r4b/README.md",
    front_r5 "models/r5/README.md",
    create_a_resource "docs/how-to/create-a-resource.md",
    extensions "docs/how-to/extensions.md",
    invalid_data "docs/how-to/invalid-data.md",
    parse_json "docs/how-to/parse-json.md",
    validation_errors "docs/how-to/validation-errors.md",
    building_and_reading "docs/building-and-reading.md",
    bulk_data "docs/bulk-data.md",
    client "docs/client.md",
    derive "docs/derive.md",
    fhirpath "docs/fhirpath.md",
    limits "docs/limits.md",
    ontario_phsd "docs/guides/ontario-phsd.md",
    questionnaires "docs/questionnaires.md",
    searches "docs/searches.md",
    terminology "docs/terminology.md",
    serde "docs/serde.md",
    waivers "docs/waivers.md",
    your_own_guide "docs/your-own-guide.md",
}
