//! The profiles that a server declares for its transactions: those of `Bundle` whose `type` is `transaction`.

use serde_json::Value;

use super::operation::fixed_code;
use super::{Reader, Transaction, Type, texts};
use crate::name::{Scope, snake};

impl Reader<'_> {
    /// The profile that every transaction must meet.
    pub(super) fn transaction_profile(&self, bundle: &Value) -> Option<Type> {
        self.transaction_type(bundle["profile"].as_str()?)
    }

    /// A method for each profile that is one of several uses.
    pub(super) fn supported_transactions(&self, bundle: &Value, methods: &mut Scope) -> Vec<Transaction> {
        let transaction = |profile: Type| {
            let name = profile.name().rsplit("::").next().unwrap_or_default();
            let method = methods.claim([snake(name.strip_suffix("Bundle").unwrap_or(name)), snake(name)]);
            Transaction { method, profile }
        };
        texts(bundle, "supportedProfile").filter_map(|url| self.transaction_type(url)).map(transaction).collect()
    }

    fn transaction_type(&self, url: &str) -> Option<Type> {
        let definition = self.types.library.snapshot(url).ok()?;
        fixed_code(&definition.snapshot, "Bundle.type").filter(|code| code == "transaction")?;
        Some(self.types.of_profile("Bundle", Some(url))).filter(|ty| matches!(ty, Type::Profile(_)))
    }
}
