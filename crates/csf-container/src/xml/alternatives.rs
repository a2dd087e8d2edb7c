//! Markup compatibility (ECMA-376 part 3): any elements may be wrapped in `AlternateContent`, with a
//! `Choice` for each extension and a `Fallback`. To a reader that knows no extension, the fallback's
//! content stands in the wrapper's place.

use quick_xml::events::Event;

const ALTERNATIVES: &str = "AlternateContent";

/// Whether an element with this qualified name may start alternatives.
#[inline]
pub(super) fn may_wrap(name: &str) -> bool {
    name.ends_with(ALTERNATIVES)
}

#[derive(Clone, Copy, PartialEq)]
enum Wrapper {
    Alternatives,
    Fallback,
}

#[derive(Default)]
pub(super) struct Alternatives {
    /// Each with the depth of the element that it is in, as wrappers themselves do not count.
    open: Vec<(u64, Wrapper)>,
    /// How many elements are open in a `Choice`, with itself.
    in_choice: u64,
}

impl Alternatives {
    /// How many open elements are hidden.
    #[inline]
    pub(super) fn depth(&self) -> u64 {
        self.open.len() as u64 + self.in_choice
    }

    /// Whether an event within the element at `depth` is to be passed over.
    #[inline]
    pub(super) fn hide(&mut self, event: &Event<'_>, depth: u64) -> bool {
        let within = self.open.last().filter(|open| open.0 == depth).map(|open| open.1);
        let is = |name: &str| matches!(event, Event::Start(tag) | Event::Empty(tag) if tag.name().0.strip_suffix(name).is_some_and(|prefix| prefix.is_empty() || prefix.ends_with(':')));
        match (event, within) {
            (Event::Eof, _) => return false,
            (Event::Start(_), Some(Wrapper::Alternatives))
                if self.in_choice == 0 && is("Fallback") =>
            {
                self.open.push((depth, Wrapper::Fallback));
            }
            (Event::Start(_), Some(Wrapper::Alternatives)) => self.in_choice += 1,
            (Event::End(_), Some(_)) if self.in_choice > 0 => self.in_choice -= 1,
            (Event::End(_), Some(_)) => drop(self.open.pop()),
            (_, Some(Wrapper::Alternatives)) => {}
            (Event::Start(_), _) if is(ALTERNATIVES) => {
                self.open.push((depth, Wrapper::Alternatives))
            }
            _ => return is(ALTERNATIVES),
        }
        true
    }
}
