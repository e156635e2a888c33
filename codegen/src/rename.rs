//! Better names for a user's types: from a definition's id and title, or from the config file.
//!
//! Names are first settled as in every earlier release, and those stay as aliases, so no program is broken.

use std::collections::HashSet;

use crate::api::Api;
use crate::config::Config;
use crate::error::Result;
use crate::load::Library;
use crate::name::{self, Former, Scope};
use crate::profile::{Module, Profile, Type, builder_name};

/// Renames the types of one run, and tells which entries of the config file were used.
pub struct Renamer<'c> {
    config: &'c Config,
    used: HashSet<&'c str>,
}

/// The names of the types and modules that lie side by side.
struct Taken {
    types: Scope,
    modules: Scope,
}

impl<'c> Renamer<'c> {
    pub fn new(config: &'c Config) -> Self {
        Self { config, used: HashSet::new() }
    }

    pub fn profiles(&mut self, module: &mut Module<'_>) -> Result<()> {
        let mut taken = Taken::of(module.profiles.iter().map(|profile| (&profile.name, &profile.module)));
        for profile in &mut module.profiles {
            let source = profile.source;
            let plain = [&source.url, &source.name].into_iter().filter(|_| profile.is_newest).cloned();
            let keys = [&source.url, &source.name].map(|key| format!("{key}|{}", source.version)).into_iter();
            let better = name::respelt(&profile.name, &source.name, &source.labels);
            let chosen = self.chosen(keys.chain(plain));
            let inner = inner_names(profile);
            let names = (&mut profile.name, &mut profile.module);
            module.renamed.extend(self.rename(names, better, chosen, &mut taken, &inner)?);
            profile.structs.iter_mut().take(1).for_each(|own| own.name.clone_from(&profile.name));
        }
        let renamed = &module.renamed;
        let update = |name: &mut String| {
            if let Some(former) = renamed.iter().find(|former| former.name == *name) {
                name.clone_from(&former.new_name);
            }
        };
        for profile in &mut module.profiles {
            profile.parents.iter_mut().for_each(update);
            let fields = profile.structs.iter_mut().flat_map(|made| &mut made.fields).map(|field| &mut field.ty);
            let variants = profile.choices.iter_mut().flat_map(|choice| &mut choice.variants).map(|(_, ty)| ty);
            for ty in fields.chain(variants) {
                if let Type::Profile(name) = ty {
                    update(name);
                }
            }
        }
        module.profiles.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(())
    }

    pub fn servers(&mut self, api: &mut Api, library: &Library) -> Result<()> {
        let mut taken = Taken::of(api.servers.iter().map(|server| (&server.rust_name, &server.module)));
        for server in &mut api.servers {
            let statement = server.url.as_ref().and_then(|url| library.find("CapabilityStatement", url));
            let json = statement.map(|statement| library.json(statement)).transpose()?.unwrap_or_default();
            let labels: Vec<_> = ["id", "title"].iter().filter_map(|key| json[key].as_str()).map(Into::into).collect();
            let better = name::respelt(&server.rust_name, &server.name, &labels);
            let chosen = self.chosen(server.url.iter().chain([&server.name]).cloned());
            // Every other type in a server's module is named after a resource type or an operation.
            if let Some((key, _)) = chosen.filter(|(_, name)| !name.ends_with("Server")) {
                return Err(self.config.fault(key, "a server's name must end in `Server`"));
            }
            let names = (&mut server.rust_name, &mut server.module);
            api.renamed.extend(self.rename(names, better, chosen, &mut taken, &Scope::default())?);
        }
        Ok(())
    }

    /// Fails for an entry of the config file that names nothing that was generated.
    pub fn finish(self) -> Result<()> {
        match self.config.names.keys().find(|key| !self.used.contains(key.as_str())) {
            Some(key) => {
                Err(self.config.fault(key, "no generated type has this URL or name, or another entry names it"))
            }
            None => Ok(()),
        }
    }

    fn chosen(&mut self, mut keys: impl Iterator<Item = String>) -> Option<(&'c str, &'c str)> {
        let (key, name) = keys.find_map(|key| self.config.names.get_key_value(&key))?;
        self.used.insert(key);
        Some((key, name))
    }

    /// Gives a type the better name if that is free, then the chosen one. Returns the names that it had on the way.
    fn rename(
        &self,
        (name, module): (&mut String, &mut String),
        better: String,
        chosen: Option<(&str, &str)>,
        taken: &mut Taken,
        inner: &Scope,
    ) -> Result<Vec<Former>> {
        let mut earlier = Vec::new();
        for (key, wanted) in [(None, better)].into_iter().chain(chosen.map(|(key, name)| (Some(key), name.into()))) {
            let is_free = |scope: &Scope| scope.is_free(&wanted) && scope.is_free(&builder_name(&wanted));
            if is_free(&taken.types) && is_free(inner) {
                let file = taken.modules.claim([name::snake(&wanted), name::snake(&format!("{wanted} types"))]);
                let wanted = taken.types.claim_with([wanted], builder_name);
                earlier.push((std::mem::replace(name, wanted), std::mem::replace(module, file)));
            } else if let Some(key) = key.filter(|_| wanted != *name) {
                return Err(self.config.fault(key, &format!("`{wanted}` is taken: choose another")));
            }
        }
        let former =
            |(old, file)| Former { name: old, module: file, new_name: name.clone(), new_module: module.clone() };
        Ok(earlier.into_iter().map(former).collect())
    }
}

impl Taken {
    fn of<'n>(names: impl Iterator<Item = (&'n String, &'n String)>) -> Self {
        let mut taken = Self { types: Scope::of_types(), modules: Scope::of_modules() };
        for (name, module) in names {
            taken.types.claim_with([name.clone()], builder_name);
            taken.modules.claim([module.clone()]);
        }
        taken
    }
}

/// The names in a profile's own module.
fn inner_names(profile: &Profile<'_>) -> Scope {
    let structs = profile.structs.iter().flat_map(|made| [made.name.clone(), builder_name(&made.name)]);
    let choices = profile.choices.iter().map(|choice| choice.name.clone());
    let names: Vec<_> = structs.chain(choices).chain(profile.aliases.iter().map(|(alias, _)| alias.clone())).collect();
    Scope::without(&names.join(" "))
}
