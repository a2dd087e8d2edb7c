//! Constant-time look-ups, each built once.

use super::Function;
use crate::quick_map::QuickMap;

/// No name in the table is longer.
const LONGEST_NAME: usize = 48;

/// Rows by upper-case name.
pub(super) struct NameIndex(QuickMap<Vec<u8>, &'static Function>);

impl NameIndex {
    pub(super) fn new(name: fn(&Function) -> Option<&'static str>) -> Self {
        let entry = |f| Some((name(f)?.as_bytes().to_ascii_uppercase(), f));
        Self(Function::all().filter_map(entry).collect())
    }

    pub(super) fn get(&self, name: &str) -> Option<&'static Function> {
        // On the stack, because writers look up every call of every formula.
        let mut buffer = [0; LONGEST_NAME];
        let key = buffer.get_mut(..name.len())?;
        key.copy_from_slice(name.as_bytes());
        key.make_ascii_uppercase();
        self.0.get(&*key).copied()
    }
}

/// Rows by number.
pub(super) struct NumberIndex(Vec<Option<&'static Function>>);

impl NumberIndex {
    pub(super) fn new(number: fn(&Function) -> Option<u16>) -> Self {
        let mut slots = Vec::new();
        for function in Function::all() {
            let Some(slot) = number(function).map(usize::from) else { continue };
            slots.resize(slots.len().max(slot + 1), None);
            slots[slot] = Some(function);
        }
        Self(slots)
    }

    pub(super) fn get(&self, number: u16) -> Option<&'static Function> {
        self.0.get(usize::from(number)).copied().flatten()
    }
}
