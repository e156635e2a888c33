//! Reads a `generated` folder into a listing, with `syn` alone: follows its modules and works out what each path names.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};
use quote::ToTokens;
use syn::{Item, Type, UseTree};

use super::listing::{Listing, Member};
use super::members::{self, is_public, spelt};

/// The public items of the code in `folder`, which users reach as the module `root` of `wof_fhir_models`.
pub fn read(folder: &Path, root: &str) -> Result<Listing> {
    let mut tree = Tree { root, ..Tree::default() };
    tree.file(&folder.join("mod.rs"), &Module { path: root.into(), is_public: true })?;
    Ok(tree.into_listing())
}

#[derive(Default)]
struct Tree<'a> {
    root: &'a str,
    /// What each name in each module stands for, by its whole path.
    names: BTreeMap<String, Name>,
    /// The paths that users can write.
    public: Vec<String>,
    members: Vec<Members>,
}

enum Name {
    Module,
    Type,
    /// Another path, as it is spelt in the same module.
    Alias(String),
}

struct Module {
    path: String,
    is_public: bool,
}

/// The members of one declaration or `impl`, with paths as they are spelt in its module.
struct Members {
    module: String,
    owner: String,
    list: Vec<Member>,
}

impl Tree<'_> {
    fn file(&mut self, path: &Path, module: &Module) -> Result<()> {
        let mut read = || {
            let items = syn::parse_file(&fs::read_to_string(path)?)?.items;
            let folder = if path.ends_with("mod.rs") { path.with_file_name("") } else { path.with_extension("") };
            items.iter().try_for_each(|item| self.item(item, &folder, module))
        };
        read().with_context(|| path.display().to_string())
    }

    fn item(&mut self, item: &Item, folder: &Path, module: &Module) -> Result<()> {
        let (ident, is_shown, list) = match item {
            Item::Struct(item) => (&item.ident, is_public(&item.vis, &item.attrs), members::of_struct(item)?),
            Item::Enum(item) => (&item.ident, is_public(&item.vis, &item.attrs), members::of_enum(item)?),
            Item::Type(item) => {
                let (is_shown, ty) = (is_public(&item.vis, &item.attrs), spelt(&item.ty));
                if matches!(*item.ty, Type::Path(_)) && !ty.contains('<') {
                    self.declare(module, &item.ident.to_string(), Name::Alias(ty), is_shown);
                    return Ok(());
                }
                (&item.ident, is_shown, vec![Member::new("[is]", ty)])
            }
            Item::Static(syn::ItemStatic { ident, vis, attrs, ty, .. })
            | Item::Const(syn::ItemConst { ident, vis, attrs, ty, .. }) => {
                (ident, is_public(vis, attrs), vec![Member::new("[value]", spelt(ty))])
            }
            Item::Fn(item) => (&item.sig.ident, is_public(&item.vis, &item.attrs), vec![members::method(&item.sig)]),
            Item::Impl(item) => {
                let owner = spelt(&item.self_ty).split('<').take(1).collect();
                self.members.push(Members { module: module.path.clone(), owner, list: members::of_impl(item) });
                return Ok(());
            }
            Item::Use(item) => {
                self.import(&item.tree, "", module, is_public(&item.vis, &item.attrs));
                return Ok(());
            }
            Item::Mod(item) => return self.module(item, folder, module),
            // Generated code has macros here only to wrap items, as `with_api!` does.
            Item::Macro(item) => {
                let items = syn::parse2::<syn::File>(item.mac.tokens.clone())?.items;
                return items.iter().try_for_each(|item| self.item(item, folder, module));
            }
            other => bail!("cannot list this kind of item: {}", other.to_token_stream()),
        };
        self.declare(module, &ident.to_string(), Name::Type, is_shown);
        self.members.push(Members { module: module.path.clone(), owner: ident.to_string(), list });
        Ok(())
    }

    fn module(&mut self, item: &syn::ItemMod, folder: &Path, parent: &Module) -> Result<()> {
        let name = item.ident.to_string();
        let module = Module {
            path: join(&parent.path, &name),
            is_public: parent.is_public && is_public(&item.vis, &item.attrs),
        };
        self.declare(parent, &name, Name::Module, false);
        let folder = folder.join(name.trim_start_matches("r#"));
        match &item.content {
            Some((_, items)) => items.iter().try_for_each(|item| self.item(item, &folder, &module)),
            None if folder.with_extension("rs").is_file() => self.file(&folder.with_extension("rs"), &module),
            None => self.file(&folder.join("mod.rs"), &module),
        }
    }

    fn import(&mut self, tree: &UseTree, prefix: &str, module: &Module, is_shown: bool) {
        let (ident, name) = match tree {
            UseTree::Path(path) => return self.import(&path.tree, &join(prefix, &path.ident), module, is_shown),
            UseTree::Group(all) => {
                return all.items.iter().for_each(|tree| self.import(tree, prefix, module, is_shown));
            }
            // The prelude, whose names are those of the root.
            UseTree::Glob(_) => return,
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        let target = if ident == "self" { prefix.to_owned() } else { join(prefix, ident) };
        let name = name.unwrap_or_else(|| target.rsplit("::").take(1).collect());
        self.declare(module, &name, Name::Alias(target), is_shown);
    }

    fn declare(&mut self, module: &Module, name: &str, meaning: Name, is_shown: bool) {
        let path = join(&module.path, name);
        self.public.extend((is_shown && module.is_public).then(|| path.clone()));
        self.names.insert(path, meaning);
    }

    /// Where the item that `path` names in `module` is declared. A path that leads outside is left as it is.
    fn resolve(&self, module: &str, path: &str) -> String {
        let mut segments = path.split("::").peekable();
        let mut at = match segments.peek().copied().unwrap_or_default() {
            "crate" | "super" | "self" => module.to_owned(),
            first if self.names.contains_key(&join(module, first)) => module.to_owned(),
            _ => String::new(),
        };
        for segment in segments {
            at = match (segment, self.names.get(&join(&at, segment))) {
                ("wof_fhir_models" | "wof_fhir_runtime", _) => String::new(),
                ("crate", _) => self.root.to_owned(),
                ("self", _) => at,
                ("super", _) => parent(&at).to_owned(),
                (_, Some(Name::Alias(target))) if target != segment => self.resolve(&at, target),
                _ => join(&at, segment),
            };
        }
        at
    }

    fn into_listing(mut self) -> Listing {
        let (mut listing, mut shortest) = (Listing::default(), BTreeMap::<String, String>::new());
        self.public.sort_by_key(|path| (path.matches("::").count(), path.clone()));
        for path in &self.public {
            let declared = self.resolve("", path);
            let is_ours = matches!(self.names.get(&declared), Some(Name::Type));
            let first = shortest.entry(declared.clone()).or_insert(if is_ours { path.clone() } else { declared });
            if first == path {
                listing.types.insert(path.clone(), Vec::new());
            } else {
                listing.aliases.insert(path.clone(), first.clone());
            }
        }
        for Members { module, owner, list } in &self.members {
            let name = |path: &str| {
                let declared = self.resolve(module, path);
                shortest.get(&declared).cloned().unwrap_or(declared)
            };
            if let Some(members) = listing.types.get_mut(&name(owner)) {
                members.extend(list.iter().map(|member| member.map_paths(&name)));
            }
        }
        listing
    }
}

fn join(module: &str, name: impl std::fmt::Display) -> String {
    if module.is_empty() { name.to_string() } else { format!("{module}::{name}") }
}

fn parent(path: &str) -> &str {
    path.rsplit_once("::").map_or("", |(parent, _)| parent)
}
