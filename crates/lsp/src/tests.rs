//! Whole sessions, in memory. `python/tests/lsp` drives the real command with a real client.

use std::collections::HashMap;
use std::io::Cursor;
use std::path::PathBuf;

use serde_json::{Value, json};

const URI: &str = "untitled:one";

/// The server's messages, and whether the session ended in order.
fn session(messages: &[String]) -> (Vec<Value>, bool) {
    let framed =
        messages.iter().map(|text| format!("Content-Length: {}\r\n\r\n{text}", text.len()));
    let input = Cursor::new(framed.collect::<String>());
    let (mut output, disk) = (Vec::new(), HashMap::<PathBuf, Vec<u8>>::new());
    let is_clean = super::serve(input, &mut output, &disk, Default::default()).unwrap();
    let output = String::from_utf8(output).unwrap();
    let bodies = output.split("Content-Length: ").filter_map(|text| text.split_once("\r\n\r\n"));
    (bodies.map(|(_, body)| serde_json::from_str(body).unwrap()).collect(), is_clean)
}

fn request(method: &str, params: Value) -> String {
    json!({ "jsonrpc": "2.0", "id": method, "method": method, "params": params }).to_string()
}

fn notification(method: &str, params: Value) -> String {
    json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string()
}

fn open(language: &str, text: &str) -> String {
    let document = json!({ "uri": URI, "languageId": language, "version": 1, "text": text });
    notification("textDocument/didOpen", json!({ "textDocument": document }))
}

/// A request at the end of `before`, with which the text starts.
fn request_after(before: &str, method: &str, new_name: &str) -> String {
    let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
    let position = json!({ "line": before.matches('\n').count(), "character": character });
    let params =
        json!({ "textDocument": { "uri": URI }, "position": position, "newName": new_name });
    request(&format!("textDocument/{method}"), params)
}

/// The response to a request at the `§` of a text.
fn ask(language: &str, marked: &str, method: &str, new_name: &str) -> Value {
    let (before, after) = marked.split_once('§').unwrap();
    let open = open(language, &format!("{before}{after}"));
    let messages =
        [request("initialize", json!({})), open, request_after(before, method, new_name)];
    session(&messages).0.pop().unwrap()
}

#[track_caller]
fn assert_hover(language: &str, marked: &str, expected: &str) {
    let response = ask(language, marked, "hover", "");
    let text = response["result"]["contents"]["value"].as_str().unwrap_or_default();
    assert!(text.contains(expected), "{response}");
}

fn completions(language: &str, marked: &str) -> Vec<String> {
    let response = ask(language, marked, "completion", "");
    let items = response["result"].as_array().unwrap().iter();
    items.map(|item| item["label"].as_str().unwrap().to_owned()).collect()
}

/// The number of edits, unless it is refused.
fn renames(language: &str, marked: &str, name: &str) -> Option<usize> {
    ask(language, marked, "rename", name)["result"]["changes"][URI].as_array().map(Vec::len)
}

/// Every request, at the end of every start of a text, gets an answer that is not a bug's.
fn type_out(language: &str, text: &str) {
    let mut messages = vec![request("initialize", json!({}))];
    let methods =
        ["hover", "completion", "definition", "documentSymbol", "semanticTokens/full", "rename"];
    for (end, _) in text.char_indices() {
        messages.push(open(language, &text[..end]));
        messages.extend(methods.map(|method| request_after(&text[..end], method, "other")));
    }
    let (replies, _) = session(&messages);
    assert!(replies.len() >= messages.len());
    for reply in replies {
        assert!(!reply.to_string().contains("has a bug"), "{reply}");
    }
}

#[test]
fn bad_messages_get_errors_and_the_session_goes_on() {
    let (replies, is_clean) = session(&[
        request("textDocument/hover", json!({})),
        request("initialize", json!({})),
        "{ not json".to_owned(),
        request("textDocument/hover", json!([1])),
        request("no/such", Value::Null),
        request("initialize", json!({})),
        request("shutdown", Value::Null),
        request("shutdown", Value::Null),
        notification("exit", Value::Null),
    ]);
    let codes: Vec<_> =
        replies.iter().map(|it| it["error"]["code"].as_i64().unwrap_or(0)).collect();
    assert_eq!(codes, [-32002, 0, -32700, -32602, -32601, -32600, 0, -32600]);
    assert!(is_clean);
    assert!(!session(&[request("initialize", json!({})), notification("exit", Value::Null)]).1);
}

#[test]
fn a_document_keeps_the_uri_that_its_client_gave() {
    let uri = "file:/no such café/a.redcode";
    let document = json!({ "textDocument": { "uri": uri, "text": "top jmp top\ntop dat 0" } });
    let at_top = json!({
        "textDocument": { "uri": uri },
        "position": { "line": 0, "character": 0 },
        "newName": "start",
    });
    let (replies, _) = session(&[
        request("initialize", json!({})),
        notification("textDocument/didOpen", document),
        request("textDocument/definition", at_top.clone()),
        request("textDocument/rename", at_top),
    ]);
    let [_, published, definition, rename] = &replies[..] else { panic!("{replies:?}") };
    assert_eq!(published["params"]["uri"], uri);
    let warning = &published["params"]["diagnostics"][0];
    assert_eq!(warning["relatedInformation"][0]["location"]["uri"], uri);
    assert_eq!(definition["result"]["uri"], uri);
    assert!(rename["result"]["changes"][uri].is_array(), "{rename}");
}

#[test]
fn redcode_in_a_markdown_fence() {
    let reply = "A warrior for nano:\n```\n;redcode-NANO\ntop jmp top, CORE§SIZE\n```\nSee top.";
    assert_hover("redcode", reply, "Value: 80\n");
    assert_eq!(
        renames("redcode", &reply.replace('§', "").replace("jmp top", "jmp t§op"), "go"),
        Some(2)
    );
}

#[test]
fn redcode() {
    assert_hover("redcode", "step equ 2*CORESIZE/5\nadd #st§ep, 1", "Value: 3200");
    assert_hover("redcode", ";redcode-nano\ndat CORE§SIZE", "Value: 80\n");
    assert_hover(
        "redcode",
        "n for 2\nmov§ n, <1\nrof\njmp nowhere",
        "MOV.I  $1, <1\n  1  MOV.I  $2",
    );
    assert_eq!(completions("redcode", "mov.§"), ["a", "b", "ab", "ba", "f", "x", "i"]);
    let text = "to§p mov.i a, 1\nnext jmp top\n;assert top < 1";
    assert_eq!(renames("redcode", text, "start"), Some(3));
    for name in ["next", "Mov", "CORESIZE", "1x", "a b", "", "a"] {
        assert_eq!(renames("redcode", text, name), None, "{name}");
    }
    assert_eq!(renames("redcode", "n for 2\nx&n dat 0\nrof\njmp x0§1", "y"), None);
    type_out(
        "redcode",
        ";é😀\nk equ 1\\\n+2\nn for k\nx&n mov.i #k, x01 ; c\nrof\n;assert k\nend x01",
    );
}

#[test]
fn chlore() {
    assert_hover("chlore", ":main sw§ap", "( a b -- b a )");
    assert_hover("chlore", "import \"io.chloreh\" pushp put§l", "putl ( n -- )");
    for label in [":sq ; ( n -- m )", "; ( n -- m )\n:sq", ":sq\n / ( n -- m ) /"] {
        assert_hover("chlore", &format!("{label}\ndup mull ret\npushp s§q"), "sq ( n -- m )");
    }
    let structs = "struct P { i:x i:y } struct L { P:from P:to }\n";
    assert_eq!(completions("chlore", &format!("{structs}:main +L.to.§")), ["x", "y"]);
    assert_eq!(
        renames("chlore", &format!("{structs}set P 1 pushl +P sizeof §P +P.x"), "Q"),
        Some(5)
    );
    assert_eq!(renames("chlore", "import \"io.chloreh\" :main :sh§ow", "putl"), None);
    assert_eq!(renames("chlore", ":ma§in hlt", "start"), None);
    type_out("chlore", "struct P { i:x } / é😀 / set K 'a' :main if (+P.x) { pushp \"s\" } hlt ");
}

#[test]
fn frame() {
    let types = "application CUI;\ntype point { byte x; int y; }\npoint[3] all;\nint total;\n";
    let with = |rest: &str| format!("{types}{rest}");
    assert_hover(
        "frame",
        &with("begin a§ll[0].y := ; end."),
        "point[3] all\n```\n\nSize: 24 bytes",
    );
    assert_hover("frame", &with("begin all[0].§y := 1; end."), "Size: 4 bytes, offset: 4");
    assert_hover("frame", &with("frame §f(int a, ptr b); begin end;"), "frame f(int a, ptr b)");
    assert_eq!(completions("frame", &with("begin all[total].§")), ["x", "y"]);
    assert_eq!(completions("frame", &with("frame f(); point p; int ; begin p.§")), ["x", "y"]);
    let text = with("frame f(int §a); begin goto a; label a; return(a + total); end; begin end.");
    assert_eq!(renames("frame", &text, "b"), Some(2));
    for name in ["total", "while", "frame", "int", "a-b"] {
        assert_eq!(renames("frame", &text, name), None, "{name}");
    }
    let rest = "enum { A, B }\nframe f(point p); begin label l; p.x := all[B].y; /* é😀 */ end;\n";
    type_out("frame", &with(&format!("{rest}begin f(all[0]); end. ")));
}

#[test]
fn a_comment_is_shown_as_text() {
    let shown = r"step\*len\*3 \<trap\>";
    assert_hover("redcode", "dat 0\nga§p equ 3 ; step*len*3 <trap>", shown);
    assert_hover("chlore", ":ma§in ; step*len*3 <trap>\nhlt", shown);
    assert_hover("frame", "int ga§p; // step*len*3 <trap>\n", shown);
    assert_hover("frame", "int ga§p; /* *p or _q_ */\n", "\n\\*p or \\_q\\_");
    for (comment, shown) in [
        ("*ptr and a/", r"\*ptr and a/"),
        ("# [a](b) &lt; `c`", r"\# \[a\](b) \&lt; \`c\`"),
        ("1. first - second", r"1\. first - second"),
    ] {
        assert_hover("redcode", &format!("dat 0\nga§p equ 3 ; {comment}"), &format!("\n{shown}"));
    }
    assert_hover("redcode", "ti§cks equ ```", "````redcode\nticks EQU ```\n````");

    // In the protocol, documentation that is a bare string is plain text.
    let response = ask("redcode", "dat 0\ngap equ 3 ; a*b*c <trap>\ndat g§", "completion", "");
    assert_eq!(response["result"][0]["documentation"], "Value: 3\n\na*b*c <trap>");
}

#[test]
fn help_names_what_can_be_set_in_an_editor() {
    let message = |text: &str| {
        let hover = request_after("", "hover", "");
        let (replies, _) =
            session(&[request("initialize", json!({})), open("redcode", text), hover]);
        let published = replies.iter().find(|each| each["params"]["diagnostics"].is_array());
        published.unwrap()["params"]["diagnostics"][0]["message"].as_str().unwrap().to_owned()
    };
    let nano = message(";assert CORESIZE == 80\njmp 0");
    assert!(nano.contains("fits the hill that a first line `;redcode-nano` chooses"), "{nano}");
    let grouping = message("dat 10-2*3-1");
    assert!(grouping.ends_with("needs the setting `tercet.dialect` at `0.9.2`"), "{grouping}");
    let odd = message(";assert CORESIZE == 7001\njmp 0");
    assert!(odd.ends_with("the core size 7001 (which the editor cannot set)"), "{odd}");
}
