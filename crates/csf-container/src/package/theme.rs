//! The theme part (ECMA-376 part 1, 20.1.6.9), which is the same XML in XLSX and XLSB.

use csf_core::Result;
use csf_core::style::{Rgb, Theme, ThemeColor};

use crate::xml::{DECLARATION, XmlReader, push_attribute};

/// The part's path from the workbook's folder.
pub(super) const PATH: &str = "theme/theme1.xml";
/// Its content type.
pub(super) const CONTENT_TYPE: &str = "application/vnd.openxmlformats-officedocument.theme+xml";

/// The colours and the two Latin fonts.
pub(super) fn read(xml: &mut XmlReader<'_>) -> Result<Theme> {
    let mut theme = Theme::default();
    let root = xml.root()?.depth();
    while let Some(element) = xml.descendant(root)? {
        let depth = element.depth();
        match (element.name(), ThemeColor::from_keyword(element.name())) {
            (_, Some(slot)) => {
                let Some(color) = xml.child(depth)? else { continue };
                let text = color.get("lastClr")?.or(color.get("val")?).unwrap_or_default();
                if let Some(rgb) = Rgb::parse(&text) {
                    theme.colors[usize::from(slot.code())] = rgb;
                }
            }
            (name @ ("majorFont" | "minorFont"), _) => {
                let font =
                    if name == "majorFont" { &mut theme.major_font } else { &mut theme.minor_font };
                if let Some(latin) = xml.child(depth)?.filter(|child| child.name() == "latin") {
                    *font = latin.get("typeface")?.unwrap_or_default().into_owned();
                }
            }
            // What follows only concerns drawings, or lists other schemes.
            ("fmtScheme", _) => break,
            _ => {}
        }
    }
    Ok(theme)
}

/// A part with the theme's colours and fonts, and the plainest effects that the schema allows.
pub(super) fn to_xml(theme: &Theme) -> String {
    let namespace = "http://schemas.openxmlformats.org/drawingml/2006/main";
    let mut xml =
        format!(r#"{DECLARATION}<a:theme xmlns:a="{namespace}" name="Theme"><a:themeElements>"#);
    xml.push_str(r#"<a:clrScheme name="Colours">"#);
    // The part has each dark colour before its light one, unlike the indices.
    let first = [ThemeColor::Dark1, ThemeColor::Light1, ThemeColor::Dark2, ThemeColor::Light2];
    for &slot in first.iter().chain(&ThemeColor::ALL[first.len()..]) {
        let name = slot.keyword();
        let rgb = theme.color(slot).base;
        xml.extend([
            "<a:",
            name,
            r#"><a:srgbClr val=""#,
            &rgb.to_string(),
            r#""/></a:"#,
            name,
            ">",
        ]);
    }
    xml.push_str(r#"</a:clrScheme><a:fontScheme name="Fonts">"#);
    for (element, typeface) in [("majorFont", &theme.major_font), ("minorFont", &theme.minor_font)]
    {
        xml.push_str(&format!("<a:{element}><a:latin"));
        // A control character in a typeface's name is not worth a notice.
        let _ = push_attribute(&mut xml, "typeface", typeface);
        xml.push_str(&format!(r#"/><a:ea typeface=""/><a:cs typeface=""/></a:{element}>"#));
    }
    let fill = r#"<a:solidFill><a:schemeClr val="phClr"/></a:solidFill>"#;
    let lists = [
        ("fillStyleLst", fill.to_owned()),
        ("lnStyleLst", format!(r#"<a:ln w="9525">{fill}</a:ln>"#)),
        ("effectStyleLst", "<a:effectStyle><a:effectLst/></a:effectStyle>".to_owned()),
        ("bgFillStyleLst", fill.to_owned()),
    ];
    xml.push_str(r#"</a:fontScheme><a:fmtScheme name="Effects">"#);
    for (list, item) in lists {
        xml.push_str(&format!("<a:{list}>{}</a:{list}>", item.repeat(3)));
    }
    xml + "</a:fmtScheme></a:themeElements></a:theme>"
}
