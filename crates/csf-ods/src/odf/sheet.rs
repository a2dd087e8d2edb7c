//! Reads what a table says of itself: its view, page set-up, print ranges and protection.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use csf_container::xml::Element;
use csf_core::formula::{Area, CellRef, Qualifier};
use csf_core::layout::{Password, Protection};
use csf_core::{Address, Content, DefinedName, Grid, Layer, Range, Result, Scope};

use super::beside::FORMER_WIDTHS;
use super::document::Document;
use super::lines::Lines;
use super::vocabulary::{Axis, EXCEL_DIGEST, PERMISSIONS, PRINT_AREA, PRINT_TITLES};

/// The digest of a password that names none (ODF 1.3 part 3, 19.702).
const SHA1: &str = "http://www.w3.org/2000/09/xmldsig#sha1";

impl Document<'_, '_> {
    /// `table` is the element of the sheet that has just started. Gives its print ranges.
    pub(super) fn start_sheet(&mut self, table: Element<'_>) -> Result<Vec<Range>> {
        if !self.out.wants_layer(Layer::Appearance) {
            return Ok(Vec::new());
        }
        let mut view = self.configuration.view(self.out.sheet_name());
        if self.configuration.is_active(self.out.sheet_name()) {
            self.out.workbook_layers().active_sheet = Some(self.sheets - 1);
        }
        if let Some(style) = table.get("style-name")?.and_then(|name| self.styles.tables.get(&name))
        {
            view.is_right_to_left = style.properties.is("writing-mode", "rl-tb");
            view.tab_color =
                self.out.survive("a tab's colour", style.properties.color("tab-color"))?.flatten();
            if let Some(master) =
                style.master_page.as_ref().and_then(|name| self.styles.pages.masters.get(name))
            {
                self.out.sheet_layers().page = master.page.clone();
                self.out.leave_behind(Content::Image, master.images);
            }
        }
        self.out.sheet_layers().view = view;
        if table.flag("protected")? == Some(true) {
            let mut protection = Protection::default();
            protection.password = read_password(table)?;
            self.out.sheet_layers().protection = Some(protection);
        }
        let ranges = self.ranges(&table.get("print-ranges")?.unwrap_or_default());
        Ok(self.out.survive("the print area", ranges)?.unwrap_or_default())
    }

    /// Reads `loext:table-protection`.
    pub(super) fn read_permissions(&mut self, element: Element<'_>) -> Result<()> {
        let Some(protection) = &mut self.out.sheet_layers().protection else { return Ok(()) };
        protection.allowed.clear();
        for &(name, permission) in PERMISSIONS.0 {
            protection.allowed.extend((element.flag(name)? == Some(true)).then_some(permission));
        }
        Ok(())
    }

    /// Gives the print area and titles as Excel's names, unless the sheet has those already.
    pub(super) fn name_print_ranges(&mut self, area: &[Range], lines: &mut Lines) -> Result<()> {
        if !self.out.wants_layer(Layer::Appearance) {
            return Ok(());
        }
        let edge = Address::new(Grid::EXCEL.rows - 1, Grid::EXCEL.columns - 1);
        let columns = lines.titles(Axis::Columns).map(|columns| {
            Range::new(Address::new(0, *columns.start()), Address::new(edge.row, *columns.end()))
        });
        let rows = lines.titles(Axis::Rows).map(|rows| {
            Range::new(Address::new(*rows.start(), 0), Address::new(*rows.end(), edge.column))
        });
        let titles: Vec<_> = columns.into_iter().chain(rows).collect();
        for (name, ranges) in [(PRINT_AREA, area), (PRINT_TITLES, &titles)] {
            if ranges.is_empty() || self.print_names.contains(&name) {
                continue;
            }
            let sheet = Qualifier::sheet(self.out.sheet_name());
            let spell = |range: &Range| {
                let mut end = range.end();
                if range.start().column == 0 && FORMER_WIDTHS.contains(&range.width()) {
                    end.column = edge.column;
                }
                let [first, last] = [range.start(), end].map(CellRef::absolute);
                format!("{sheet}{}", Area::spanning(first, last, Grid::EXCEL))
            };
            let formula = ranges.iter().map(spell).collect::<Vec<_>>().join(",");
            self.out.name(Scope::Sheet(self.sheets - 1), DefinedName::new(name, formula))?;
        }
        Ok(())
    }
}

fn read_password(table: Element<'_>) -> Result<Option<Password>> {
    let Some(hash) = table.get("protection-key")?.filter(|hash| !hash.is_empty()) else {
        return Ok(None);
    };
    let mut algorithm =
        table.get("protection-key-digest-algorithm")?.unwrap_or(SHA1.into()).into_owned();
    // LibreOffice digests Excel's 16 bits once more.
    if let Some(second) = table.get("protection-key-digest-algorithm-2")? {
        algorithm.extend([" ", &second]);
    }
    Ok(Some(match STANDARD.decode(&*hash).as_deref() {
        Ok(&[high, low]) if algorithm == EXCEL_DIGEST => {
            Password::Short(u16::from_be_bytes([high, low]))
        }
        _ => Password::Digest { algorithm, hash: hash.into_owned() },
    }))
}
