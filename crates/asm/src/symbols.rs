//! The symbol table and its scopes.

use std::collections::{BTreeMap, HashMap};

use crate::expression::Value;
use crate::scanner::Fallible;

/// The numbers of the scopes that `.name` and `@name` belong to. They come out the same in every pass.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scope {
    zone: u32,
    cheap: u32,
}

/// A name, its scope, and for `+` labels how many of that spelling came before it.
type Key = (String, u32, u32);

#[derive(Default)]
pub(crate) struct Symbols {
    pub scope: Scope,
    scopes_opened: u32,
    defined: HashMap<Key, Value>,
    previous_pass: HashMap<Key, Value>,
    plus_labels: HashMap<(String, u32), u32>,
}

fn is_global(name: &str) -> bool {
    !name.starts_with(['.', '@', '+', '-'])
}

impl Symbols {
    /// An empty table that looks up in this one whatever is not yet defined.
    pub fn for_next_pass(self) -> Self {
        Symbols { previous_pass: self.defined, ..Symbols::default() }
    }

    /// Whether this pass learned nothing that the one before did not know.
    pub fn settled(&self) -> bool {
        self.defined == self.previous_pass
    }

    pub fn open_zone(&mut self) {
        self.scopes_opened += 1;
        self.scope.zone = self.scopes_opened;
    }

    pub fn open_cheap_scope(&mut self) {
        self.scopes_opened += 1;
        self.scope.cheap = self.scopes_opened;
    }

    fn key(&self, name: &str) -> Key {
        let Scope { zone, cheap } = self.scope;
        let (scope, count) = match name.chars().next() {
            Some('.' | '-') => (zone, 0),
            Some('@') => (cheap, 0),
            Some('+') => (zone, self.plus_labels.get(&(name.into(), zone)).copied().unwrap_or(0)),
            _ => (0, 0),
        };
        (name.into(), scope, count)
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(&self.key(name))
    }

    pub fn get(&self, name: &str) -> Value {
        let key = self.key(name);
        self.defined.get(&key).copied().unwrap_or_else(|| {
            let number = self.previous_pass.get(&key).and_then(|value| value.number);
            Value { number, forward: true, wide: false }
        })
    }

    pub fn set(&mut self, name: &str, value: Value) {
        self.defined.insert(self.key(name), value);
    }

    /// A constant may be defined again only with the value that it has.
    pub fn define(&mut self, name: &str, value: Value) -> Fallible<()> {
        let old = self.defined.insert(self.key(name), value);
        match old.and_then(|old| old.number).zip(value.number) {
            Some((old, new)) if old != new => Err(format!("`{name}` is already defined, as ${old:x}")),
            _ => Ok(()),
        }
    }

    pub fn label(&mut self, name: &str, address: i64) -> Fallible<()> {
        if name.starts_with('-') {
            self.set(name, Value::known(address));
            return Ok(());
        }
        self.define(name, Value::known(address))?;
        if name.starts_with('+') {
            *self.plus_labels.entry((name.into(), self.scope.zone)).or_default() += 1;
        } else if is_global(name) {
            self.open_cheap_scope();
        }
        Ok(())
    }

    pub fn globals(self) -> BTreeMap<String, i64> {
        let globals = self.defined.into_iter().filter(|((name, ..), _)| is_global(name));
        globals.filter_map(|((name, ..), value)| Some((name, value.number?))).collect()
    }
}
