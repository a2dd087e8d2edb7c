//! Text made safe for markup.

use super::words::find;

/// The start of a document in UTF-8.
pub const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";

/// Whether XML 1.0 can hold the character at all (section 2.2).
#[inline]
pub fn is_legal(c: char) -> bool {
    !matches!(c, '\0'..='\u{8}' | '\u{B}' | '\u{C}' | '\u{E}'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}')
}

/// Appends the content of an element, with line ends that survive parsing. Gives `false` if a character
/// that is not [legal](is_legal) had to become U+FFFD, which the caller reports as a loss.
#[inline]
#[must_use]
pub fn push_text(out: &mut String, text: &str) -> bool {
    push_escaped(out, text, "\"")
}

/// Appends ` name="value"`. The result is as for [`push_text`].
#[inline]
#[must_use]
pub fn push_attribute(out: &mut String, name: &str, value: &str) -> bool {
    out.extend([" ", name, "=\""]);
    let whole = push_escaped(out, value, "&quot;");
    out.push('"');
    whole
}

#[inline]
fn push_escaped(out: &mut String, mut text: &str, quote: &str) -> bool {
    let mut whole = true;
    // 0xEF starts U+FFFE and U+FFFF.
    while let Some(at) = find(text, b' ', *b"&<>\"\xEF") {
        let (plain, rest) = text.split_at(at);
        let mut rest = rest.chars();
        out.push_str(plain);
        match rest.next().unwrap_or_default() {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str(quote),
            '\t' => out.push_str("&#9;"),
            '\n' => out.push_str("&#10;"),
            '\r' => out.push_str("&#13;"),
            c if is_legal(c) => out.push(c),
            _ => {
                whole = false;
                out.push(char::REPLACEMENT_CHARACTER);
            }
        }
        text = rest.as_str();
    }
    out.push_str(text);
    whole
}
