use crate::support::{Folder, Ran, TERCET};

#[test]
fn the_man_page_and_the_completions_know_every_command() {
    let folder = Folder::new();
    let page = folder.tercet("man").ok();
    assert!(
        page.contains(".TH tercet 1")
            && page.contains(".SH TERCET TOURNAMENT")
            && page.contains("\\-\\-journal")
    );
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = folder.tercet(&format!("completions {shell}")).ok();
        assert!(script.contains("tournament") && script.contains("journal"), "{shell}");
    }
}

#[test]
fn help_has_examples() {
    for command in ["", "battle", "optimize", "run", "build"] {
        assert!(
            Folder::new()
                .tercet(&format!("{command} --help"))
                .ok()
                .contains(&format!("Examples:\n  tercet {command}"))
        );
    }
}

#[test]
fn no_color_wins_over_forced_colours() {
    let folder = Folder::new();
    folder.write("a.red", "mvo 0, 1");
    let has_colours = |no_color: &str| {
        let mut command = folder.command(TERCET, "check a.red");
        Ran::from(command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color).output().unwrap())
            .stderr
            .contains('\x1b')
    };
    assert!(has_colours("") && !has_colours("1"));
}

#[test]
fn lsp_takes_the_options_that_editors_pass() {
    let message = |text: &str| format!("Content-Length: {}\r\n\r\n{text}", text.len());
    let session = message(r#"{"id":1,"method":"initialize","params":{}}"#)
        + &message(r#"{"id":2,"method":"shutdown"}"#);
    for line in ["lsp --stdio --clientProcessId=12", "lsp --clientProcessId 12"] {
        assert!(Folder::new().feed(line, session.clone()).ok().contains("hoverProvider"));
    }
}
