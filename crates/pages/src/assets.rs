//! The style sheet, the scripts and their data: all that goes into a page without being escaped.

use maud::{Markup, PreEscaped, html};
use serde_json::Value;

/// The start of the style sheet, which every page has. The other files in `style` each continue it
/// for one kind of page, and a page leaves out those that it does not need.
pub(crate) const COMMON_STYLE: &str =
    concat!(include_str!("../style/colours.css"), include_str!("../style/base.css"));

/// The modules of a script, each after those that it imports.
pub(crate) type Modules = &'static [&'static str];

/// The modules that every script starts with.
const COMMON: Modules = &[include_str!("../scripts/dom.js"), include_str!("../scripts/numbers.js")];

/// The style sheet, for a page that loads no other file.
pub(crate) fn style_element(own_style: &str) -> Markup {
    let parts = [COMMON_STYLE, own_style].map(without_comments_and_indentation);
    html! { style { (PreEscaped(parts.concat())) } }
}

/// A script that is part of its page.
pub(crate) fn script_element(parts: &[Modules]) -> Markup {
    html! { script { (PreEscaped(bundle(parts))) } }
}

/// Joins modules into one plain script, since a browser loads no module for a page that is opened
/// from the disk. All top-level names then share one scope, so no two modules may have the same.
pub(crate) fn bundle(parts: &[Modules]) -> String {
    let mut script = "\"use strict\";\n".to_owned();
    for module in COMMON.iter().chain(parts.iter().copied().flatten()) {
        for line in without_comments_and_indentation(module).lines() {
            if !line.starts_with("import ") {
                script += line.strip_prefix("export ").unwrap_or(line);
                script.push('\n');
            }
        }
    }
    script
}

/// Leaves out a third of the size. It removes only comments that have their lines to themselves.
fn without_comments_and_indentation(code: &str) -> String {
    let mut kept = String::new();
    let mut is_in_comment = false;
    for line in code.lines().map(str::trim) {
        let has_code_after_comment =
            line.split_once("*/").is_some_and(|(_, after)| !after.is_empty());
        if is_in_comment || line.starts_with("/*") && !has_code_after_comment {
            is_in_comment = !line.ends_with("*/");
        } else if !line.is_empty() && !line.starts_with("//") {
            kept += line;
            kept.push('\n');
        }
    }
    kept
}

/// Data for a page's script.
pub(crate) fn json_element(id: &str, data: &Value) -> Markup {
    html! { script id=(id) type="application/json" { (PreEscaped(json_for_script(data))) } }
}

/// Only a `<` can end a script element or start a comment in it, and JSON has it only in strings.
pub(crate) fn json_for_script(data: &Value) -> String {
    data.to_string().replace('<', "\\u003c")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_keeps_only_the_code() {
        const MODULE: &str = "// About it.\nimport { a } from \"./a.js\";\n\n/**\n * Doubles.\n */\n\
            export const b = (x) =>\n  /** @type {number} */ (x) * 2; // Stays.\n/** Goes. */\nb(a);";
        let code = "const b = (x) =>\n/** @type {number} */ (x) * 2; // Stays.\nb(a);\n";
        assert_eq!(bundle(&[&[MODULE]]), bundle(&[]) + code);
    }

    #[test]
    fn data_cannot_end_its_element() {
        let element = json_element("data", &"</script><!--".into()).into_string();
        let expected =
            r#"<script id="data" type="application/json">"\u003c/script>\u003c!--"</script>"#;
        assert_eq!(element, expected);
    }
}
