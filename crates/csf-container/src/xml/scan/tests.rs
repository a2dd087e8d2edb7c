//! The fast path must give what quick-xml gives: events, attributes, errors and positions.

use std::io::BufReader;

use csf_core::{Limit, Limits, XmlParsing};
use proptest::prelude::*;
use quick_xml::XmlVersion;
use quick_xml::events::attributes::Attributes;

use super::*;
use crate::xml::{Depth, Element, Mending};

#[rustfmt::skip]
const ATTRIBUTES: &[&str] = &[
    " a=\"1\"", " x:a=\"2\"", " b=\"\"", " xmlns:a=\"3\"", " é=\"€ long enough for a word\"",
    " a='4'", " b='\"'", " b=\"'\"", " b=\">\"", " b=\"/>\"", " b=\"&lt;\"", " b=\"&odd;&\"",
    " b=\"\t\r\n\"", "\n a = \"5\"", "b=\"6\"", " c", " c=7", " =\"8\"", " c=\"", " ", "/",
];

#[rustfmt::skip]
const TEXTS: &[&str] = &[
    "text", " ", "é", "\r\n", "\n  ", "&amp;", "&", "&nbsp;", ">", "\"", "]]>", "<![CDATA[<a>]]>",
    "<!--<a>-->", "<?pi?>",
];

const FAULTS: &[&str] = &["<", "</", "</a>", "</>", "<>", "< a>", "<a>", "<a\"b>\">", "<!x>"];
const PROLOGS: &[&str] =
    &["", "<?xml version=\"1.0\"?>", "<?xml version='1.0'?>\r\n", "<?xml version='1.0'?> <!--a-->"];
const NAMES: &[&str] = &["a", "ab", "x:a", "é", "mc:AlternateContent", "mc:Choice", "mc:Fallback"];

fn attributes() -> impl Strategy<Value = String> {
    let plain = prop::sample::select(&ATTRIBUTES[..5]);
    let one = prop_oneof![3 => plain, 1 => prop::sample::select(ATTRIBUTES)];
    prop::collection::vec(one, 0..4).prop_map(|all| all.concat())
}

fn content() -> impl Strategy<Value = String> {
    let name =
        || prop_oneof![3 => prop::sample::select(&NAMES[..3]), 1 => prop::sample::select(NAMES)];
    let leaf = prop_oneof![
        20 => prop::sample::select(TEXTS).prop_map(String::from),
        20 => (name(), attributes()).prop_map(|(name, rest)| format!("<{name}{rest}/>")),
        1 => prop::sample::select(FAULTS).prop_map(String::from),
    ];
    leaf.prop_recursive(6, 60, 6, move |inner| {
        let children = prop::collection::vec(inner, 0..6).prop_map(|all| all.concat());
        (name(), attributes(), children, prop::sample::select(&["", "", "", " "][..])).prop_map(
            |(name, rest, children, space)| format!("<{name}{rest}>{children}</{name}{space}>"),
        )
    })
}

/// What a reader gives for each call, also after it has failed.
fn log(xml: &str, parsing: XmlParsing, window: usize, calls: &[u8]) -> Vec<String> {
    let limits = Limits::default().with(Limit::XmlDepth, 6);
    let input = BufReader::with_capacity(window, xml.as_bytes());
    let mut reader = Mending::new(parsing).reader(input, &limits).unwrap();
    let root = reader.root().unwrap().depth();
    let call = |call: &u8| {
        let result = match call {
            0 => format!("{:?}", reader.child(root)),
            1 => format!("{:?}", reader.child(Depth(root.0 + 1))),
            2..6 => format!("{:?}", reader.descendant(root)),
            6 => {
                let mut text = String::new();
                format!("{:?} {text:?}", reader.text(&mut text))
            }
            _ => format!("{:?}", reader.event(root)),
        };
        format!("{result} at {}", reader.position())
    };
    calls.iter().map(call).collect()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(3000))]

    #[test]
    fn events_are_those_of_the_parser(
        prolog in prop::sample::select(PROLOGS),
        children in prop::collection::vec(content(), 1..8),
        window in prop_oneof![1..40_usize, Just(1 << 16)],
        calls in prop::collection::vec(0..24_u8, 80),
    ) {
        // The start of a document is read in one piece, to find its encoding.
        let xml = format!("{prolog}<root{:250}>{}</root>", "", children.concat());
        let [fast, general] =
            [XmlParsing::Fast, XmlParsing::General].map(|way| log(&xml, way, window, &calls));
        prop_assert_eq!(fast, general);
    }

    #[test]
    fn attributes_are_those_of_the_parser(rest in attributes(), more in attributes()) {
        let tag = format!("e {rest}{more}").replacen("  ", " ", 1);
        let element = Element { tag: &tag, name_length: 1, depth: Depth(1) };
        let mut parser = Attributes::new(&tag, 1);
        parser.with_checks(false);
        let expected: Vec<_> = parser
            .map(|found| {
                let found = found.ok()?;
                Some((found.key.0, found.normalized_value(XmlVersion::Explicit1_0).ok()?))
            })
            .collect();
        let found = element.attributes().map(|found| found.ok().map(|it| (it.qualified_name, it.value)));
        prop_assert_eq!(&found.collect::<Vec<_>>(), &expected);
        let is_a = |found: &&Option<_>| matches!(found, None | Some(("a" | "x:a", _)));
        let first = expected.iter().find(is_a).cloned().map(|found| found.map(|(_, value)| value));
        prop_assert_eq!(element.get("a").map_err(drop).transpose().map(Result::ok), first);
    }
}

#[test]
fn what_producers_write_is_scanned() {
    let tag = StartTag::scan("<x:c r=\"A1\" s=\"2\"/><x:c r=\"B1\"/>").unwrap();
    assert_eq!((tag.name, tag.is_empty, tag.length), ("x:c", true, 19));
    let mut rest = &tag.content[tag.name.len()..];
    let found: Vec<_> = std::iter::from_fn(|| attribute(&mut rest)).collect();
    assert_eq!(found, [("r", "A1"), ("s", "2")]);
}
