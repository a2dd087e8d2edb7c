//! The parts that sheets depend on.

use super::stream::Stream;
use crate::bits::Bits;
use crate::put::Put;
use crate::write::Strings;
use crate::xlsb::flags::HAS_RUNS;
use crate::xlsb::id;

/// [MS-XLSB] 2.1.7.45.
pub(super) fn strings(strings: &Strings<'_>) -> Vec<u8> {
    let mut out = Stream::default();
    out.record(id::BEGIN_SST).u32(strings.uses).u32(strings.iter().len() as u32);
    for (text, runs) in strings.iter() {
        out.record(id::SST_ITEM).u8(HAS_RUNS.when(!runs.is_empty())).string(text);
        if !runs.is_empty() {
            out.u32(runs.len() as u32).u16s(runs.iter().flatten().copied());
        }
    }
    out.record(id::END_SST).finish()
}

/// [MS-XLSB] 2.1.7.34: the one block of cell metadata that all dynamic arrays point at.
pub(super) fn metadata() -> Vec<u8> {
    /// What happens to the metadata when its cell is copied, cleared and so on, as Excel has it.
    const HANDLING: u32 = 0xD86A_C0B0;
    const LEAST_VERSION: u32 = 120_000;
    const PRODUCT: u32 = 0x0002_0002;
    /// Every list of this part has one item.
    const COUNT: u32 = 1;
    const IS_DYNAMIC: u16 = 1;
    const OF_CELLS: u32 = 1;
    const FIRST_TYPE: u32 = 1;
    const FIRST_BLOCK: u32 = 0;
    let mut out = Stream::default();
    out.record(id::BEGIN_METADATA).record(id::BEGIN_ESMDTINFO).u32(COUNT);
    out.record(id::MDTINFO).u32(HANDLING).u32(LEAST_VERSION).string(id::DYNAMIC_ARRAY_TYPE);
    out.record(id::END_ESMDTINFO).record(id::BEGIN_ESFMD).u32(COUNT).string(id::DYNAMIC_ARRAY_TYPE);
    out.record(id::BEGIN_FMD).record(id::FRT_BEGIN).u32(PRODUCT);
    out.record(id::BEGIN_DYNAMIC_ARRAY_PR).record(id::END_DYNAMIC_ARRAY_PR).u16(IS_DYNAMIC);
    out.record(id::FRT_END).record(id::END_FMD).record(id::END_ESFMD);
    out.record(id::BEGIN_ESMDB).u32(COUNT).u32(OF_CELLS);
    out.record(id::MDB).u32s([COUNT, FIRST_TYPE, FIRST_BLOCK]);
    out.record(id::END_ESMDB).record(id::END_METADATA).finish()
}
