//! `tercet debug` in a real terminal, which tmux provides.

use std::process::Command;
use std::time::Duration;

use crate::support::{Folder, TERCET};

/// Runs the debugger between two looks at the terminal's modes.
const SCRIPT: &str = r#"stty -g > before
sh -c 'echo $$ > pid; exec "$@"' sh "$@"
status=$?
stty -g > after
echo "status $status."
read line
"#;

/// A tmux server of the test's own, with one window of 80 by 24.
struct Tmux(Folder);

impl Tmux {
    fn debug(arguments: &str) -> Self {
        let tmux = Self(Folder::with_warriors());
        tmux.0.write("script", SCRIPT);
        let start = "-u -f /dev/null new-session -d -x 80 -y 24 sh script".split(' ');
        tmux.run(start.chain([TERCET, "debug"]).chain(arguments.split(' ')));
        tmux.wait_for("PAUSED");
        tmux
    }

    fn command(&self) -> Command {
        let mut command = Command::new("tmux");
        command.current_dir(self.0.path("")).env_remove("TMUX").env_remove("TERCET_DIALECT");
        command.arg("-S").arg(self.0.path("socket"));
        command
    }

    fn run<'a>(&self, arguments: impl IntoIterator<Item = &'a str>) -> String {
        let output = self.command().args(arguments).output().expect("tmux is installed");
        assert!(output.status.success(), "{output:?}");
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    fn press(&self, keys: &str) -> &Self {
        self.run(["send-keys"].into_iter().chain(keys.split(' ')));
        self
    }

    /// The limit only ends a hang.
    #[track_caller]
    fn wait_for(&self, text: &str) -> String {
        let mut screen = String::new();
        for _ in 0..3000 {
            screen = self.run(["capture-pane", "-p"]);
            if screen.contains(text) {
                return screen;
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        panic!("no {text:?} in\n{screen}");
    }

    #[track_caller]
    fn ends_restored(&self, status: u8) {
        self.wait_for(&format!("status {status}."));
        assert_eq!(self.0.read("before"), self.0.read("after"));
        assert_eq!(self.run(["display", "-p", "#{alternate_on} #{cursor_flag}"]), "0 1\n");
    }
}

impl Drop for Tmux {
    fn drop(&mut self) {
        let _ = self.command().arg("kill-server").output();
    }
}

#[test]
#[ignore = "needs tmux"]
fn a_session_survives_resizing() {
    let tmux = Tmux::debug("imp.red switcher.red --seed 4000 --round 3");
    tmux.press("g 100 Enter Left").wait_for("cycle 99/80000  step 199  round 3/100");
    tmux.press("a 50 Enter").wait_for("0050 written by Imp (A) in cycle 50, by MOV at 0049");
    for (width, height, text) in [("2", "2", "?"), ("30", "6", "quit"), ("150", "50", "rewind")] {
        tmux.run(["resize-window", "-x", width, "-y", height]);
        tmux.wait_for(text);
    }
    tmux.press("R").wait_for("At the start of the round");
    tmux.press("q").ends_restored(0);
}

#[test]
#[ignore = "needs tmux"]
fn every_way_out_restores_the_terminal() {
    let busy = || {
        let tmux = Tmux::debug("imp.red --cycles 2000000000");
        tmux.press("End").wait_for("SEEKING");
        tmux
    };
    busy().press("C-c").ends_restored(130);
    for (signal, status) in [("HUP", 129), ("TERM", 143)] {
        let tmux = busy();
        let kill = format!("kill -{signal} {}", tmux.0.read("pid").trim());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        tmux.ends_restored(status);
    }
}
