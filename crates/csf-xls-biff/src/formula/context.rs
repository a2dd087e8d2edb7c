//! The lists of a workbook that tokens point into.

use std::collections::{BTreeMap, HashMap};

use csf_core::formula::{Function, make_valid_name, storage};
use csf_core::write::ByName;
use csf_core::{Error, Result, Scope, Table};

use crate::Version;
use crate::text::CodePage;

/// What the numbers in a workbook's tokens stand for. Add each thing in the order of its records.
#[derive(Clone, Debug)]
pub struct Context {
    pub(crate) version: Version,
    pub(crate) code_page: CodePage,
    pub(crate) sheets: Vec<String>,
    pub(crate) names: Vec<Name>,
    pub(crate) links: Vec<Link>,
    pub(crate) spans: Vec<Span>,
    /// By id, with the index of the sheet.
    pub(crate) tables: BTreeMap<u32, (usize, Table)>,
    /// By lower-case spelling. Names that differ only in scope are of one family.
    families: ByName<Family>,
    /// The place in `names` of a family's member in each scope but that of its first.
    later_members: HashMap<(usize, Scope), usize>,
    /// By lower-case stored spelling: the names that had to be spelled otherwise.
    mended: HashMap<String, String>,
}

#[derive(Clone, Copy, Debug)]
struct Family {
    /// The place in `names` of its first member, which also identifies it.
    first: usize,
    is_mended: bool,
}

/// A name in the workbook's list.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    /// Its spelling, with any storage prefix.
    pub(crate) text: String,
    pub(crate) scope: Scope,
    pub(crate) kind: NameKind,
    /// The function that it stands for, if it is a future function's.
    pub(super) function: Option<&'static Function>,
    family: usize,
}

/// Why a name is in the workbook's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NameKind {
    /// It is defined, or is used as if it were.
    Plain,
    /// It is called, and is not one of Excel's functions.
    Macro,
    /// It stands for a function that the format has no number for: `_xlfn.IFNA`.
    Future,
    /// It is a parameter of `LET` or `LAMBDA`, or a function that is passed to one: `_xlpm.x`.
    Parameter,
}

/// What a [`Link`] leads to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LinkTarget {
    /// This workbook.
    Own,
    /// Whichever sheet uses the formula.
    CurrentSheet,
    /// The functions of add-ins.
    AddIns,
    /// The workbook at this path.
    Book(String),
    /// A program's document, by DDE or OLE.
    Dde {
        /// The program.
        application: String,
        /// The document.
        topic: String,
    },
    /// Nothing any more.
    Lost,
    /// What the file fails to say. A formula that uses it cannot be unwound.
    Unknown,
}

/// A supporting link: a SupBook record, or up to BIFF5 an EXTERNSHEET record, with its names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// What it leads to.
    pub target: LinkTarget,
    /// The sheets of another workbook. Up to BIFF5 there is one at most, which may be of this workbook.
    pub sheets: Vec<String>,
    /// Names, functions or DDE items there. A scope is one of `sheets`.
    pub names: Vec<(String, Scope)>,
}

impl Link {
    /// A link with no sheets or names.
    pub fn new(target: LinkTarget) -> Self {
        Self { target, sheets: Vec::new(), names: Vec::new() }
    }
}

/// Sheets of one link: XTI, [MS-XLS] 2.5.344.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    /// The index of the link.
    pub link: u32,
    /// The index of the first sheet, or [`DELETED`](Self::DELETED) or [`NO_SHEET`](Self::NO_SHEET).
    pub first: i32,
    /// The index of the last sheet, with the same special values.
    pub last: i32,
}

impl Span {
    /// In place of a sheet that was deleted.
    pub const DELETED: i32 = -1;
    /// In place of a sheet, where the link as a whole is meant.
    pub const NO_SHEET: i32 = -2;
}

impl Context {
    /// Empty lists, which do for formulae that refer only to cells of their own sheet.
    pub fn new(version: Version) -> Self {
        Self {
            version,
            code_page: CodePage::default(),
            sheets: Vec::new(),
            names: Vec::new(),
            links: Vec::new(),
            spans: Vec::new(),
            tables: BTreeMap::new(),
            families: ByName::default(),
            later_members: HashMap::new(),
            mended: HashMap::new(),
        }
    }

    /// The version whose layouts the tokens have.
    pub fn version(&self) -> Version {
        self.version
    }

    /// The names, in order, as they are stored.
    pub fn names(&self) -> impl ExactSizeIterator<Item = (&str, Scope, NameKind)> {
        self.names.iter().map(|name| (name.text.as_str(), name.scope, name.kind))
    }

    /// The supporting links, in order.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The spans, in order.
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    /// Sets the code page of strings before BIFF8. It is 1252 at first.
    ///
    /// # Errors
    /// If the code page is not known.
    pub fn set_code_page(&mut self, number: u16) -> Result<()> {
        let unknown = || Error::unsupported(format!("the code page {number} is not known"));
        self.code_page = CodePage::numbered(number).ok_or_else(unknown)?;
        Ok(())
    }

    /// Adds the next sheet.
    pub fn add_sheet(&mut self, name: impl Into<String>) {
        self.sheets.push(name.into());
    }

    /// Adds the next defined name, and gives the spelling that formulae will have for it. That differs
    /// if A1 text could not hold it: `TAX2020` was a name up to BIFF8, and is a cell now.
    pub fn add_name(&mut self, name: &str, scope: Scope) -> &str {
        let key = name.to_lowercase();
        let valid = make_valid_name(name);
        let is_taken = self.families.get(&key).is_some_and(|family| family.is_mended);
        if valid == name && !is_taken {
            return self.add_spelled(name.to_owned(), key, scope, false);
        }
        let text = self.mended.get(&key).cloned().unwrap_or_else(|| {
            let numbered = (self.names.len()..).map(|number| format!("{valid}_{number}"));
            let mut candidates = std::iter::once(valid.to_string()).chain(numbered);
            candidates
                .find(|text| self.families.get(&text.to_lowercase()).is_none())
                .unwrap_or_default()
        });
        self.mended.insert(key, text.clone());
        let key = text.to_lowercase();
        self.add_spelled(text, key, scope, true)
    }

    /// Adds a name that is spelled as it is, such as that of a macro: `LOG2(` cannot be a cell.
    pub(crate) fn add_stand_in(&mut self, name: &str, scope: Scope, kind: NameKind) {
        self.add_spelled(name.to_owned(), name.to_lowercase(), scope, false);
        if let Some(added) = self.names.last_mut() {
            added.kind = kind;
        }
    }

    /// Holds the number of a name whose record is damaged.
    pub(crate) fn add_lost_name(&mut self) {
        self.add_stand_in("", Scope::Workbook, NameKind::Plain);
    }

    fn add_spelled(&mut self, text: String, key: String, scope: Scope, is_mended: bool) -> &str {
        let index = self.names.len();
        let family = self.families.get_or_insert(key, Family { first: index, is_mended });
        let family = family.first;
        if family != index && self.member(family, scope).is_none() {
            self.later_members.insert((family, scope), index);
        }
        let function = text.starts_with('_').then(|| storage::stored_function(&text)).flatten();
        self.names.push(Name { text, scope, kind: NameKind::Plain, function, family });
        &self.names[index].text
    }

    /// Adds the next supporting link.
    pub fn add_link(&mut self, link: Link) {
        self.links.push(link);
    }

    /// Adds the next span, which 3-D references and external names point at since BIFF8.
    pub fn add_span(&mut self, span: Span) {
        self.spans.push(span);
    }

    /// Adds a table of the sheet with this index, under the id that its references have in BIFF12.
    pub fn add_table(&mut self, id: u32, sheet: usize, table: Table) {
        self.tables.insert(id, (sheet, table));
    }

    /// The place of the name that this spelling means in `scope`.
    pub(super) fn find_name(&self, name: &str, scope: Scope) -> Option<usize> {
        let family = self.families.get(&name.to_lowercase())?.first;
        self.member(family, scope).or_else(|| self.member(family, Scope::Workbook))
    }

    fn member(&self, family: usize, scope: Scope) -> Option<usize> {
        match self.names.get(family)?.scope == scope {
            true => Some(family),
            false => self.later_members.get(&(family, scope)).copied(),
        }
    }

    /// Whether the bare spelling of `name` would mean another name in `scope`.
    pub(super) fn is_shadowed(&self, name: &Name, scope: Scope) -> bool {
        name.scope != scope && self.member(name.family, scope).is_some()
    }

    /// Forgets the names and links, of which each sheet of a BIFF4 workbook has its own.
    pub(crate) fn forget_names(&mut self) {
        let sheets = std::mem::take(&mut self.sheets);
        *self = Self { sheets, code_page: self.code_page, ..Self::new(self.version) };
    }
}
