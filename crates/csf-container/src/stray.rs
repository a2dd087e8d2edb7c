//! Bytes before a container. A server's script often prints a blank line or a notice before the file that
//! it sends.

use csf_core::{Location, Warning};

use crate::{COMPOUND_SIGNATURE, ZIP_SIGNATURE};

/// How many bytes are searched for a signature.
pub const SEARCHED: usize = 4096;

/// How many bytes stand before `signature`, unless `start` is that of a container.
pub fn count(start: &[u8], signature: &[u8]) -> Option<usize> {
    let is_container = start.starts_with(ZIP_SIGNATURE) || start.starts_with(COMPOUND_SIGNATURE);
    if is_container { None } else { start.windows(signature.len()).position(|it| it == signature) }
}

/// Says that this many were passed over.
pub fn warning(count: usize) -> Warning {
    let message =
        format!("the workbook starts at byte {count}; what stands before it is passed over");
    Warning::minor_damage(Location::default(), message)
}
