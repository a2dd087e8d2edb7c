//! The parameters that `LET` and `LAMBDA` bind.

use super::{Callee, Expr, Function, Reference, TableColumns, Target, Token, TokenKind};
use crate::quick_map::QuickMap;

#[derive(Clone, Copy, PartialEq)]
enum Binder {
    Let,
    Lambda,
}

impl Binder {
    fn named(name: &str) -> Option<Self> {
        let name = name.strip_prefix("_xlfn.").unwrap_or(name);
        [("LET", Self::Let), ("LAMBDA", Self::Lambda)]
            .into_iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name))
            .map(|(_, binder)| binder)
    }

    /// Whether the argument at `index` names a parameter, unless it is the last.
    fn declares(self, index: usize) -> bool {
        self == Self::Lambda || index.is_multiple_of(2)
    }
}

/// Whether a function of this name binds parameters.
#[inline]
pub(super) fn is_binder(name: &str) -> bool {
    Binder::named(name).is_some()
}

/// The offsets of the parameters that the grammar alone takes for references: `x1`, or `a` in `a:b`.
/// They must be spelled as declared, so that `A:A` stays a column beside a parameter `a`.
pub(super) fn parameters_like_references<'a>(
    tokens: impl Iterator<Item = Token<'a>>,
) -> Vec<usize> {
    let mut pieces = Vec::new();
    let mut doubtful = Vec::new();
    for token in tokens {
        if !matches!(token.kind, TokenKind::Area(_)) {
            pieces.push(token);
            continue;
        }
        let mut offset = token.offset;
        for text in token.text.split(':') {
            let could_be_name = text.starts_with(|c: char| c.is_ascii_alphabetic())
                && text.bytes().all(|byte| byte.is_ascii_alphanumeric());
            doubtful.extend(could_be_name.then_some(pieces.len()));
            pieces.push(Token {
                kind: if could_be_name { TokenKind::Name } else { token.kind },
                text,
                offset,
            });
            offset += text.len() + 1;
        }
    }
    let marks = if doubtful.is_empty() { Vec::new() } else { mark(&pieces, str::to_owned) };
    doubtful.into_iter().filter(|&index| marks[index]).map(|index| pieces[index].offset).collect()
}

/// An open bracket of any kind.
struct Frame {
    binder: Option<Binder>,
    argument: usize,
    /// A name of `LET`, which is not in scope in its own value.
    waiting: Option<String>,
    bound: Vec<String>,
}

/// Whether each token declares or uses a parameter.
pub(crate) fn mark_parameters(tokens: &[Token<'_>]) -> Vec<bool> {
    mark(tokens, str::to_lowercase)
}

/// Names are the same if `key` gives the same for them.
fn mark(tokens: &[Token<'_>], key: fn(&str) -> String) -> Vec<bool> {
    let mut marks = vec![false; tokens.len()];
    if !tokens.iter().any(|token| token.kind == TokenKind::Function && is_binder(token.text)) {
        return marks;
    }
    let mut frames: Vec<Frame> = Vec::new();
    let mut in_scope: QuickMap<String, usize> = QuickMap::default();
    let significant: Vec<_> =
        tokens.iter().enumerate().filter(|(_, token)| token.kind != TokenKind::Space).collect();
    for (place, &(index, token)) in significant.iter().enumerate() {
        let before = place.checked_sub(1).map(|place| significant[place].1);
        let before_kind = before.map(|token| token.kind);
        let after_kind = significant.get(place + 1).map(|(_, token)| token.kind);
        match token.kind {
            TokenKind::Open | TokenKind::OpenBrace => {
                let binder = before
                    .filter(|token| token.kind == TokenKind::Function)
                    .and_then(|token| Binder::named(token.text));
                frames.push(Frame { binder, argument: 0, waiting: None, bound: Vec::new() });
            }
            TokenKind::Close | TokenKind::CloseBrace => {
                for name in frames.pop().into_iter().flat_map(|frame| frame.bound) {
                    in_scope.entry(name).and_modify(|count| *count -= 1);
                }
            }
            TokenKind::Comma => {
                let Some(frame) = frames.last_mut() else { continue };
                frame.argument += 1;
                if frame.binder.is_some_and(|binder| binder.declares(frame.argument))
                    && let Some(name) = frame.waiting.take()
                {
                    *in_scope.entry(name.clone()).or_default() += 1;
                    frame.bound.push(name);
                }
            }
            TokenKind::Name | TokenKind::Brackets | TokenKind::Function => {
                let alone = matches!(before_kind, Some(TokenKind::Open | TokenKind::Comma))
                    && after_kind == Some(TokenKind::Comma);
                let name = key(token.text.trim_matches(['[', ']']));
                match frames.last_mut() {
                    Some(frame)
                        if alone
                            && frame
                                .binder
                                .is_some_and(|binder| binder.declares(frame.argument)) =>
                    {
                        (marks[index], frame.waiting) = (true, Some(name));
                    }
                    _ if before_kind == Some(TokenKind::Qualifier)
                        || after_kind == Some(TokenKind::Brackets) => {}
                    _ if token.kind == TokenKind::Brackets => {}
                    _ if token.kind == TokenKind::Function
                        && Function::by_name(token.text).is_some() => {}
                    _ => marks[index] = in_scope.get(&name).is_some_and(|&count| count > 0),
                }
            }
            _ => {}
        }
    }
    marks
}

/// Adds the references in `expr` to `found`, but for the lower-case names in `bound`.
pub(super) fn collect_references<'a>(
    expr: &'a Expr,
    bound: &mut Vec<String>,
    found: &mut Vec<&'a Reference>,
) {
    match expr {
        Expr::Reference(Reference { qualifier: None, target: Target::Name(name) })
            if bound.contains(&name.to_lowercase()) => {}
        Expr::Reference(reference) => found.push(reference),
        Expr::Call(callee, arguments) => {
            let binder = match callee {
                Callee::Function(function) => Binder::named(function.name()),
                Callee::Expr(callee) => {
                    // A function that is called by a bare name may be anybody's.
                    if !matches!(
                        callee.unspaced(),
                        Expr::Reference(Reference { qualifier: None, target: Target::Name(_) })
                    ) {
                        collect_references(callee, bound, found);
                    }
                    None
                }
            };
            let outer = bound.len();
            let mut waiting = None;
            for (index, argument) in arguments.iter().enumerate() {
                if binder.is_some_and(|binder| binder.declares(index)) {
                    bound.extend(waiting.take());
                    waiting = parameter_name(argument).filter(|_| index + 1 < arguments.len());
                    if waiting.is_some() {
                        continue;
                    }
                }
                collect_references(argument, bound, found);
            }
            bound.truncate(outer);
        }
        _ => expr.children().for_each(|child| collect_references(child, bound, found)),
    }
}

/// For each argument with which a call declares a parameter, its lower-case name if it is one.
pub(crate) fn declared_parameters(
    function: &Function,
    arguments: &[Expr],
) -> impl Iterator<Item = Option<String>> {
    let binder = Binder::named(function.name());
    let before_last =
        arguments.split_last().map_or(&[][..], |(_, before)| before).iter().enumerate();
    before_last
        .filter(move |&(index, _)| binder.is_some_and(|binder| binder.declares(index)))
        .map(|(_, argument)| parameter_name(argument))
}

fn parameter_name(argument: &Expr) -> Option<String> {
    match argument.unspaced() {
        Expr::Reference(Reference { qualifier: None, target: Target::Name(name) }) => {
            Some(name.to_lowercase())
        }
        Expr::Reference(Reference { qualifier: None, target: Target::Table(optional) }) => {
            match &optional.columns {
                TableColumns::One(name) if optional.table.is_none() => Some(name.to_lowercase()),
                _ => None,
            }
        }
        _ => None,
    }
}
