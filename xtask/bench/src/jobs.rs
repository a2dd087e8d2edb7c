//! What a child process can be asked to do.

use std::fs;
use std::path::Path;

use clap::ValueEnum;
use csf_core::{Layers, Threads};

use crate::inputs::fresh;
use crate::ledger::Ledger;
use crate::measure::{Clock, Counts};
use crate::{Result, inputs, ledger, ours, peers};

#[derive(Clone, Copy, ValueEnum)]
pub enum Job {
    Stream,
    StreamOnOneThread,
    Pull,
    ListSheets,
    Load,
    /// Loads no layers, as calamine does not.
    LoadCells,
    Write,
    WriteRows,
    /// Writes the ledger of values, which is built before the clock starts.
    WriteValues,
    Convert,
    /// The floor: inflates every part of the zip, and nothing else.
    Inflate,
    PeerStream,
    PeerListSheets,
    PeerLoad,
    PeerWrite,
    PeerConvert,
}

impl Job {
    /// A file with the extension `list` names a workbook on each line.
    pub fn run(self, file: &Path, clock: &mut Clock) -> Result<Counts> {
        if file.extension().is_some_and(|extension| extension == "list") {
            return fs::read_to_string(file)?.lines().try_fold(Counts::default(), |sum, line| {
                let one = self.run(Path::new(line), clock)?;
                Ok(Counts {
                    values: sum.values + one.values,
                    formulae: sum.formulae + one.formulae,
                })
            });
        }
        match self {
            Self::Stream => ours::stream(file, Threads::default()),
            Self::StreamOnOneThread => ours::stream(file, Threads::One),
            Self::Pull => ours::pull(file),
            Self::ListSheets => ours::list_sheets(file),
            Self::Load => ours::load(file, Layers::ALL),
            Self::LoadCells => ours::load(file, Layers::NONE),
            Self::Write => ours::write(fresh(file)),
            Self::WriteRows => ours::write_rows(fresh(file), ledger::ROWS),
            Self::WriteValues => ours::write_values(fresh(file), clock),
            Self::Convert => ours::convert(file, fresh(&inputs::path("converted.xlsx")?)),
            Self::Inflate => ours::inflate(file),
            Self::PeerStream => peers::stream(file),
            Self::PeerListSheets => peers::list_sheets(file),
            Self::PeerLoad => peers::load(file),
            Self::PeerWrite => peers::write(fresh(file), Ledger::Formulae, ledger::ROWS),
            Self::PeerConvert => peers::convert(file, fresh(&inputs::path("converted.xlsx")?)),
        }
    }

    pub fn command(self, file: &Path) -> Result<std::process::Command> {
        let mut command = crate::measure::child()?;
        command
            .arg("job")
            .arg(self.to_possible_value().ok_or("a job has no name")?.get_name())
            .arg(file);
        Ok(command)
    }
}
