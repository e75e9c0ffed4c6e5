//! The bundled libraries, against MinGW's headers and Wine's DLLs.

use super::{build, execute, tool};
use crate::support::{Folder, repository};
use crate::wine;

const MINGW: &str = "i686-w64-mingw32-gcc";

fn library(name: &str) -> String {
    let text = std::fs::read_to_string(repository(&format!("crates/frame/libraries/{name}.frame")));
    text.unwrap().lines().filter(|line| !line.starts_with("//")).collect::<Vec<_>>().join("\n")
}

/// The words of each declaration that starts with `keyword`, up to `end`. There must be some.
fn declarations<'a>(text: &'a str, keyword: &str, end: char) -> Vec<Vec<&'a str>> {
    let words = |rest: &'a str| rest.split(end).next().unwrap().split_whitespace().collect();
    let found: Vec<_> = text.split(&format!("{keyword} ")).skip(1).map(words).collect();
    assert!(!found.is_empty(), "no {keyword}");
    found
}

/// The word after `keyword`, without its quotes.
fn after<'a>(words: &[&'a str], keyword: &str) -> Option<&'a str> {
    words.windows(2).find(|pair| pair[0] == keyword).map(|pair| pair[1].trim_matches('"'))
}

fn export(alias: &[&str]) -> String {
    let suffix = if alias.contains(&"ascii") { "A" } else { "" };
    format!("{}{suffix}", after(alias, "for").unwrap_or(alias[0]))
}

/// The output, which must be the same from `run` and from the executable.
#[track_caller]
fn both_ways(source: &str, stdin: &str) -> (Option<i32>, String, String) {
    let folder = Folder::new();
    build(&folder, source);
    let [here, there] =
        [folder.feed("run a.frame", stdin), wine::execute(&folder, "a.exe", &[], stdin)]
            .map(|ran| (ran.status, ran.stdout.replace('\r', ""), ran.stderr.replace('\r', "")));
    assert_eq!(here, there);
    here
}

#[test]
#[ignore = "needs Wine"]
fn every_alias_is_exported() {
    let text = library("console") + &library("windows");
    let mut aliases = declarations(&text, "alias", ';');
    aliases.push(vec!["NoSuchExport", "in", "gdi32.dll"]);
    let look = |alias: &Vec<&str>| {
        format!(r#"look("{}", "{}");"#, after(alias, "in").unwrap(), export(alias))
    };
    let source = format!(
        "application CUI; library console; library windows;
        frame look(ptr file, ptr name); begin if (!GetProcAddress(LoadLibrary(file), name)) {{ println(name); }} end;
        begin {} end.",
        aliases.iter().map(look).collect::<String>()
    );
    let folder = Folder::new();
    build(&folder, &source);
    assert_eq!(execute(&folder), "NoSuchExport\n");
}

/// MinGW's name for a stdcall function ends in the size of its arguments.
#[test]
#[ignore = "needs MinGW"]
fn every_paramcount_is_that_of_mingw() {
    let mut assembly = ".globl _main\n_main:\n".to_owned();
    for alias in declarations(&(library("console") + &library("windows")), "alias", ';') {
        assembly += &format!("call _{}", export(&alias));
        if !alias.contains(&"restorestack") {
            assembly += &format!("@{}", 4 * after(&alias, "=").unwrap().parse::<u32>().unwrap());
        }
        assembly += "\n";
    }
    tool(Folder::new().write("a.s", assembly), MINGW, "a.s -lgdi32 -Wl,--disable-stdcall-fixup");
}

/// A Frame program prints its values as assertions for a C compiler.
#[test]
#[ignore = "needs MinGW"]
fn constants_records_and_macros_are_those_of_mingw() {
    let text = library("windows");
    let same = |text: &str| (text.to_owned(), text.to_owned());
    let mut pairs: Vec<_> =
        declarations(&text, "const", ';').iter().map(|words| same(words[0])).collect();
    let mut variables = String::new();
    for record in declarations(&text, "type", '}') {
        let name = record[0];
        variables += &format!("{name} a{name};");
        pairs.push(same(&format!("sizeof({name})")));
        for field in record[2..].join(" ").split_terminator(';') {
            let words: Vec<_> = field.split_whitespace().collect();
            let (field, path) = (words[1], format!("a{name}.{}", words[1]));
            pairs.push((format!("@{path} - @a{name}"), format!("offsetof({name}, {field})")));
            pairs.push((format!("sizeof({path})"), format!("sizeof((({name} *)0)->{field})")));
            if words.len() > 2 && field != "biPlanes" {
                pairs.push((path, format!("sizeof({name})")));
            }
        }
    }
    for name in "LOWORD HIWORD GET_X_LPARAM GET_Y_LPARAM GetRValue GetGValue GetBValue".split(' ') {
        pairs.extend([-19_088_744, 305_419_896].map(|n| same(&format!("{name}({n})"))));
    }
    pairs.extend(["RGB(1, 258, -3)", "MAKELONG(-2, -3)"].map(same));
    let print = |(frame, c): &(String, String)| {
        format!(r#"printf("_Static_assert((int)({c}) == %d, ""{c}"");", {frame}); newline();"#)
    };
    let body: String = pairs.iter().map(print).collect();
    let folder = Folder::new();
    folder.write(
        "a.frame",
        format!("application CUI; library console; library windows; {variables} begin {body} end."),
    );
    let assertions = folder.tercet("run a.frame").ok();
    assert_eq!(assertions.lines().count(), pairs.len());
    folder.write(
        "a.c",
        format!("#include <stddef.h>\n#include <windows.h>\n#include <windowsx.h>\n{assertions}"),
    );
    tool(&folder, MINGW, "-fsyntax-only a.c");
}

#[test]
#[ignore = "needs Wine"]
fn console_prints_in_order_with_a_programs_own_printf() {
    let source = r#"application CUI; library console;
        alias printf in "msvcrt.dll" restorestack;
        begin
          print("100%s"); printf("<%d>", 1); print_int($80000000); print_char(' '); print_dword(-1);
          newline(); print_hex($BEEF); print_error("oh"); println("é"); print("last"); exit(5); print("no");
        end."#;
    let expected = "100%s<1>-2147483648 4294967295\n0000BEEFé\nlast";
    assert_eq!(both_ways(source, ""), (Some(5), expected.into(), "oh\n".into()));
}

#[test]
#[ignore = "needs Wine"]
fn console_reads_numbers_lines_and_characters() {
    let source = r#"application CUI; library console; char[5] line;
        begin
          loop (11) { printf("%d:%d ", read_int(), read_status); }
          printf("%c ", read_char());
          loop (5) { printf("%d[%s]%d ", read_line(line, sizeof(line)), line, read_status); }
          printf("%d:%d %d", read_int(), read_status, read_char());
        end."#;
    let input = " 12\t-7\n\n+0003 2147483647 -2147483648 2147483648 -2147483649 42949672970 - 1x 5\r\n\
                 >ab\r\n\ntoo long\nend";
    let expected = "12:0 -7:0 3:0 2147483647:0 -2147483648:0 0:2 0:2 0:2 0:2 0:2 5:0 \
                    > 2[ab]0 0[]0 4[too ]0 3[end]0 -1[]1 0:1 -1";
    assert_eq!(both_ways(source, input), (Some(0), expected.into(), String::new()));
}
