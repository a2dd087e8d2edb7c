//! Writes one element of the parts that are not hot.

use std::fmt;

use csf_core::number::{push_integer, push_number};
use csf_core::{Address, Finite, Keyword, Range};

use crate::xstring;

/// What an attribute can hold.
pub(super) trait Value {
    fn push_attribute(&self, xml: &mut String, name: &str);
}

impl Value for str {
    fn push_attribute(&self, xml: &mut String, name: &str) {
        xstring::push_attribute(xml, name, self);
    }
}

impl Value for String {
    fn push_attribute(&self, xml: &mut String, name: &str) {
        xstring::push_attribute(xml, name, self);
    }
}

impl Value for fmt::Arguments<'_> {
    fn push_attribute(&self, xml: &mut String, name: &str) {
        xstring::push_attribute(xml, name, &self.to_string());
    }
}

impl<V: Value + ?Sized> Value for &V {
    #[inline]
    fn push_attribute(&self, xml: &mut String, name: &str) {
        V::push_attribute(self, xml, name);
    }
}

/// Implements [`Value`] for types whose text needs no escapes.
macro_rules! plain_values {
    ($($($type:ty),+ => $push:expr;)+) => {$($(
        impl Value for $type {
            #[inline]
            fn push_attribute(&self, xml: &mut String, name: &str) {
                let push: fn(&mut String, Self) = $push;
                xml.push(' ');
                xml.push_str(name);
                xml.push_str("=\"");
                push(xml, *self);
                xml.push('"');
            }
        }
    )+)+};
}

plain_values! {
    u8, u16, u32, u64, usize, i16, i32 => |xml, number| push_integer(xml, number as i64);
    f64 => push_number;
    Finite => |xml, number| push_number(xml, number.get());
    Address => |xml, at| at.push_to(xml);
    Range => |xml, range| {
        range.start().push_to(xml);
        xml.push(':');
        range.end().push_to(xml);
    };
}

/// A start tag that is being written.
#[must_use]
pub(super) struct Tag<'a> {
    xml: &'a mut String,
    name: &'a str,
    start: usize,
}

pub(super) fn tag<'a>(xml: &'a mut String, name: &'a str) -> Tag<'a> {
    let start = xml.len();
    xml.extend(["<", name]);
    Tag { xml, name, start }
}

impl Tag<'_> {
    #[inline]
    pub(super) fn with(self, name: &str, value: impl Value) -> Self {
        value.push_attribute(self.xml, name);
        self
    }

    pub(super) fn maybe(self, name: &str, value: Option<impl Value>) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    /// An attribute that is false unless it is there.
    pub(super) fn set_if(self, name: &str, is_set: bool) -> Self {
        self.maybe(name, is_set.then_some(1))
    }

    /// An attribute that is true unless it is there.
    pub(super) fn cleared_if(self, name: &str, is_cleared: bool) -> Self {
        self.maybe(name, is_cleared.then_some(0))
    }

    /// An attribute whose default in the schema is that of the model.
    pub(super) fn keyword<K: Keyword>(self, name: &str, value: K) -> Self {
        self.maybe(name, (value != K::default()).then(|| value.spelling()))
    }

    pub(super) fn unless_empty(self, name: &str, text: &str) -> Self {
        self.maybe(name, Some(text).filter(|text| !text.is_empty()))
    }

    pub(super) fn empty(self) {
        self.xml.push_str("/>");
    }

    /// Like [`empty`](Self::empty), but an element without attributes is left out.
    pub(super) fn empty_or_nothing(self) {
        self.around_or_nothing(|_| {});
    }

    pub(super) fn text(self, text: &str) {
        self.around(|xml| xstring::push_text(xml, text));
    }

    pub(super) fn around(self, content: impl FnOnce(&mut String)) {
        self.xml.push('>');
        let inside = self.xml.len();
        content(self.xml);
        if self.xml.len() == inside {
            self.xml.pop();
            self.xml.push_str("/>");
        } else {
            self.xml.extend(["</", self.name, ">"]);
        }
    }

    /// Like [`around`](Self::around), but an element with neither attributes nor content is left out.
    pub(super) fn around_or_nothing(self, content: impl FnOnce(&mut String)) {
        let Self { xml, name, start } = self;
        Tag { xml, name, start }.around(content);
        if xml.len() == start + name.len() + "</>".len() {
            xml.truncate(start);
        }
    }
}

/// An element with a `count` and a child for each item, unless there is none.
pub(super) fn counted<T>(
    xml: &mut String,
    name: &str,
    items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
    mut push: impl FnMut(&mut String, T),
) {
    let items = items.into_iter();
    if items.len() > 0 {
        tag(xml, name)
            .with("count", items.len())
            .around(|xml| items.for_each(|item| push(xml, item)));
    }
}

/// A `<t>`, whose spaces at the ends count.
pub(super) fn push_string(xml: &mut String, text: &str) {
    xml.push_str(if text.trim() == text { "<t>" } else { "<t xml:space=\"preserve\">" });
    xstring::push_text(xml, text);
    xml.push_str("</t>");
}
