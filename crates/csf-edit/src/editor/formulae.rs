//! The one pass over the formulae.

use std::collections::HashSet;

use csf_core::edit::{Home, Id, Relative};
use csf_core::formula::{DataTable, Splitter};
use csf_core::{Address, DefinedName, Holder, Obstacle, Result, Scope, Site};

use super::{Editor, refuse};

/// What the pass did to the formulae of cells and names.
#[derive(Default)]
pub(super) struct Changes {
    /// Those whose text changed.
    pub(super) rewritten: Vec<Site>,
    /// Those that read more, fewer or other cells than before.
    pub(super) altered: HashSet<Site>,
}

impl Editor {
    pub(super) fn follow_formulae(&mut self) -> Result<Changes> {
        let mut changes = Changes::default();
        let mut texts = Vec::new();
        let mut splitter = Splitter::default();
        for (site, text) in self.workbook.formulae().take_while(|_| self.journal.is_structural()) {
            let followed = self.journal.follow_with(&mut splitter, text, self.home_of(site, text));
            changes.altered.extend(followed.is_altered.then_some(site));
            if let Some(new) = followed.text {
                check_data_table(text, &new)?;
                changes.rewritten.push(site);
                texts.push((site, Some(new)));
            }
        }
        self.workbook.replace_formulae(texts)?;
        Ok(changes)
    }

    /// The home of the formula `text` of a cell.
    pub(super) fn home(&self, sheet: usize, at: Address, text: &str) -> Home {
        let id = self.id(sheet);
        let since = self.cell_ages.get(&id).and_then(|ages| ages.get(&at)).copied();
        let table = self.table_around(sheet, at, text);
        Home { table, since: since.unwrap_or_default(), ..Home::on(id) }
    }

    /// The table that a cell lies in, if its formula `text` could depend on that.
    pub(super) fn table_around(&self, sheet: usize, at: Address, text: &str) -> Option<Id> {
        let mut tables = self.workbook.sheets[sheet].tables.iter();
        let table = text.contains('[').then(|| tables.find(|table| table.range.contains(at)))?;
        self.table_id(table?)
    }

    fn home_of(&self, site: Site, text: &str) -> Home {
        let on_sheet = Home::on(site.sheet().map(|sheet| self.id(sheet)));
        match site {
            Site::Cell { sheet, at } => self.home(sheet, at, text),
            Site::Name { scope, index } => {
                let names = match scope {
                    Scope::Workbook => &self.workbook.names,
                    Scope::Sheet(sheet) => &self.workbook.sheets[sheet].names,
                };
                // Some programs write a print area without `$`, and mean those very cells.
                let is_built_in = DefinedName::built_in_code(&names[index].name).is_some();
                Home {
                    relative: if is_built_in { Relative::Follows } else { Relative::Stays },
                    ..on_sheet
                }
            }
            Site::Beside {
                sheet,
                holder: Holder::CalculatedColumn(table, _) | Holder::Total(table, _),
            } => self.table_home(sheet, &self.workbook.sheets[sheet].tables[table]),
            _ => on_sheet,
        }
    }
}

/// The text of a data table cannot name a sheet.
pub(super) fn check_data_table(old: &str, new: &str) -> Result<()> {
    match DataTable::parse(old).is_some() && DataTable::parse(new).is_none() {
        true => {
            refuse(Obstacle::PartOfArray, "a data table and its input cells must stay on one sheet")
        }
        false => Ok(()),
    }
}
