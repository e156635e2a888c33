//! CapabilityStatements, with the OperationDefinitions and SearchParameters that they name, become [`Server`]s.

mod model;
mod operation;
mod quirks;
mod search;
mod statement;
mod transaction;
mod types;

use std::cell::RefCell;
use std::collections::BTreeSet;

pub use model::*;
use serde_json::Value;
use statement::Statement;
use types::Types;

use crate::error::Result;
use crate::load::{self, Library, Package};
use crate::name::{Scope, pascal, snake};

/// The methods that a server or a resource type has, or may have, whatever its operations are called.
const OWN_METHODS: &str = "new allow_origin with_limits with_api_key base_url clone search search_as read read_as \
    read_version create create_unless_exists update update_if_unchanged update_where patch delete history history_of \
    transaction batch";

/// The servers of one `api` module.
#[derive(Debug, Default)]
pub struct Api {
    pub servers: Vec<Server>,
    /// The earlier names of the servers that were renamed.
    pub renamed: Vec<crate::name::Former>,
    names: Scope,
}

impl Api {
    /// Adds the statements of a package. `type_of` gives a profile's type in the guide's module; where it gives
    /// none, the base type is used instead.
    pub fn add(
        &mut self,
        library: &Library,
        package: &Package,
        type_of: &dyn Fn(&str) -> Option<String>,
    ) -> Result<()> {
        for resource in package.resources("CapabilityStatement") {
            let Some(statement) = Statement::read(library, resource)? else { continue };
            let name = resource.name.clone().or(resource.id.clone()).unwrap_or_else(|| "Fhir".into());
            let stem = pascal(&name).replace("CapabilityStatement", "");
            let stem = pascal(&format!("{}Server", stem.strip_suffix("Server").unwrap_or(&stem)));
            let rust_name = self.names.claim([stem]);
            let mut reader = Reader { types: Types::new(library, type_of), operations: Vec::new() };
            reader.types.claim(&rust_name);
            let (system, resources) = reader.endpoints(&statement).map_err(|error| error.in_file(&resource.source))?;
            self.servers.push(Server {
                module: self.names.claim([snake(&rust_name)]),
                rust_name,
                version: library.version(),
                name,
                url: resource.url.clone(),
                description: statement.description,
                system,
                resources,
                api_key_header: reader.api_key_header(&statement.system),
                error_codes: reader.error_codes(&statement.system),
                operations: reader.operations,
                sets: reader.types.sets,
            });
        }
        Ok(())
    }
}

/// The profiles that a package's statements read and write. They get types even if a dependency defines them.
pub fn profiles_of<'l>(library: &'l Library, package: &Package) -> Result<Vec<&'l load::Resource>> {
    let asked = RefCell::new(BTreeSet::new());
    Api::default().add(library, package, &|url| {
        asked.borrow_mut().insert(url.to_owned());
        // Any name will do, and keeps the profile from being reported as missing.
        Some("Profile".into())
    })?;
    Ok(asked.into_inner().iter().filter_map(|url| library.find("StructureDefinition", url)).collect())
}

/// The state of reading one statement.
struct Reader<'a> {
    types: Types<'a>,
    operations: Vec<Operation>,
}

impl Reader<'_> {
    fn endpoints(&mut self, statement: &Statement) -> Result<(Endpoint, Vec<Resource>)> {
        let shared = self.declared_operations(&statement.system)?;
        let (mut methods, mut resources) = (Scope::without(OWN_METHODS), Vec::new());
        for (resource_type, declared) in &statement.resources {
            if !self.types.is_resource(resource_type) {
                let version = self.types.library.version();
                self.types
                    .library
                    .warn(&format!("{resource_type} is no resource type of {version}: it gets no requests"));
                continue;
            }
            let profile = declared_profile(declared, resource_type);
            let ty = self.types.of_profile(resource_type, profile);
            let missing_profile = profile.filter(|_| matches!(ty, Type::Base(_))).map(String::from);
            if let Some(url) = &missing_profile {
                self.types.library.warn(&format!("{url} has no type: requests on {resource_type} use the base type"));
            }
            let own = self.declared_operations(declared)?;
            // HL7's own statement lists every operation at the root, whatever it applies to.
            let inherited = shared.iter().filter(|found| !found.on_system && found.applies_to(resource_type));
            let operations: Vec<_> = own.iter().chain(inherited).collect();
            let endpoint = Endpoint {
                resource_type: resource_type.clone(),
                ty,
                interactions: interactions(declared),
                search: self.search(resource_type, declared, &statement.system)?,
                invocations: operation::invocations(&operations, false, &mut Scope::without(OWN_METHODS)),
                transaction_profile: None,
                supported_transactions: Vec::new(),
            };
            if endpoint.search.is_some() || !endpoint.interactions.is_empty() || !endpoint.invocations.is_empty() {
                let method = methods.claim([snake(resource_type)]);
                let rust_name = self.types.claim(&format!("{resource_type}Api"));
                resources.push(Resource { method, rust_name, missing_profile, endpoint });
            }
        }
        let is_placed = |found: &operation::Declared| statement.resources.keys().any(|ty| found.applies_to(ty));
        let at_root: Vec<_> = shared.iter().filter(|found| found.on_system || !is_placed(found)).collect();
        let interactions = interactions(&statement.system);
        let bundle = statement.resources.get("Bundle").filter(|_| interactions.contains(&Interaction::Transaction));
        let bundle = bundle.unwrap_or(&Value::Null);
        let system = Endpoint {
            resource_type: "Resource".into(),
            ty: Type::base("Resource"),
            interactions,
            search: self.search("Resource", &statement.system, &Value::Null)?,
            invocations: operation::invocations(&at_root, true, &mut methods),
            transaction_profile: self.transaction_profile(bundle),
            supported_transactions: self.supported_transactions(bundle, &mut methods),
        };
        Ok((system, resources))
    }
}

/// Many guides state a type's one profile as supported, and leave `profile` out. Of several, none holds for all.
fn declared_profile<'a>(declared: &'a Value, resource_type: &str) -> Option<&'a str> {
    let mut supported: BTreeSet<_> = texts(declared, "supportedProfile").collect();
    let only = supported.pop_first().filter(|_| supported.is_empty());
    declared["profile"].as_str().into_iter().chain(only).find(|url| !types::is_core(url, resource_type))
}

fn interactions(declared: &Value) -> Vec<Interaction> {
    let mut found = Vec::new();
    for code in items(declared, "interaction").filter_map(|interaction| interaction["code"].as_str()) {
        let (plain, variants): (_, &[_]) = match code {
            "read" => (Interaction::Read, &[]),
            "vread" => (Interaction::ReadVersion, &[]),
            "create" => {
                (Interaction::Create, &[(Interaction::CreateUnlessExists, declared["conditionalCreate"] == true)])
            }
            "update" => (
                Interaction::Update,
                &[
                    (Interaction::UpdateWhere, declared["conditionalUpdate"] == true),
                    (Interaction::UpdateIfUnchanged, declared["versioning"] == "versioned-update"),
                ],
            ),
            "patch" => (Interaction::Patch, &[]),
            "delete" => (Interaction::Delete, &[]),
            "history-instance" => (Interaction::HistoryOfOne, &[]),
            "history-type" | "history-system" => (Interaction::History, &[]),
            "transaction" => (Interaction::Transaction, &[]),
            "batch" => (Interaction::Batch, &[]),
            _ => continue,
        };
        found.push(plain);
        found.extend(variants.iter().filter(|(_, declared)| *declared).map(|(variant, _)| *variant));
    }
    found.sort();
    found.dedup();
    found
}

/// The items of a list, less those that the statement forbids.
fn items<'a>(parent: &'a Value, key: &str) -> impl Iterator<Item = &'a Value> + use<'a> {
    let forbids = |extension: &Value| {
        extension["url"] == "http://hl7.org/fhir/StructureDefinition/capabilitystatement-expectation"
            && extension["valueCode"] == "SHALL-NOT"
    };
    let is_offered = move |item: &&Value| !item["extension"].as_array().is_some_and(|list| list.iter().any(forbids));
    parent[key].as_array().into_iter().flatten().filter(is_offered)
}

fn texts<'a>(parent: &'a Value, key: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    items(parent, key).filter_map(Value::as_str)
}

fn text(parent: &Value, key: &str) -> Option<String> {
    parent[key].as_str().map(str::trim).filter(|text| !text.is_empty()).map(String::from)
}
