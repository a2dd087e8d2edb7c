//! A map for keys that are looked up for each cell or style.

/// Its hasher is seeded at random too, and several times as quick as that of the standard library.
pub(crate) type QuickMap<K, V> = std::collections::HashMap<K, V, hashbrown::DefaultHashBuilder>;
