//! Chlore's standard library, through `tercet run`.

mod inside;
mod sandbox;

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};
use std::thread;

use crate::support::{Folder, Ran, TERCET};

const HEADERS: &str =
    "stdlib stddef io alloc2 exit string math errors locale socket watch types sys wchar";

/// A folder whose `a.chlore` imports every header and runs `body`, in which `$f` is short for
/// `pushp f call`. `$show` prints a cell, `$status` register 0 and `$error` the error number, each
/// with a space. Register 1 holds a buffer of 64 bytes, which is outside the allocator's knowledge.
fn program(body: &str) -> Folder {
    let imports: String =
        HEADERS.split(' ').map(|name| format!("import \"{name}.chloreh\"\n")).collect();
    let text = format!(
        ":show $putl pushc ' ' $putchar ret
         :status get0 $show ret
         :error $geterrn $show ret
         :main pushl 0x4000000000004000 write1
         {body}
         if (pushsp) {{ pushp \"cells are left\" $putstr }}
         hlt\n"
    );
    let expand = |word: &str| {
        word.strip_prefix('$').map_or(word.into(), |name| format!("pushp {} call ", name.trim()))
    };
    let text: String = text.split_inclusive([' ', '\n']).map(expand).collect();
    let folder = Folder::new();
    folder.write("a.chlore", imports + &text);
    folder
}

fn run(body: &str) -> Ran {
    program(body).tercet("run a.chlore")
}

fn feed(body: &str, input: &str) -> String {
    program(body).feed("run a.chlore", input).ok()
}

/// For the tests that arrange the streams themselves.
fn command(folder: &Folder) -> Command {
    command_with(folder, "")
}

fn command_with(folder: &Folder, flags: &str) -> Command {
    let mut command = Command::new(TERCET);
    command
        .current_dir(folder.path(""))
        .args(["run", "a.chlore"])
        .args(flags.split_whitespace())
        .stdin(Stdio::null());
    command
}

fn listener() -> (TcpListener, u16) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    (listener, port)
}

/// Code that connects a new socket, which is left in register 2, to a port of this machine.
fn connect(port: impl std::fmt::Display) -> String {
    format!(
        r#"pushi AF_INET pushi SOCK_STREAM pushi 0 $socket write2
           pushp "{port}" pushp "127.0.0.1" pushi AF_INET pushi SOCK_STREAM pushi 0 pushi 0 get2 $connect "#
    )
}

#[test]
fn arguments_are_counted_and_copied() {
    let folder = program(
        r#"$getargc $show
           get1 pushc 0 pushc 9 $getargv get1 $putstr
           get1 pushc 1 pushc 9 $getargv get1 pushp "<%t>" $putfmt
           get1 pushc 2 pushc 3 $getargv get1 $putstr
           get1 pushc 3 pushc 9 $getargv $status $error get1 $strlen $show
           get1 pushc -1 pushc 9 $getargv $status"#,
    );
    let output = folder
        .command(TERCET, "run a.chlore --")
        .args(["--first", "", "truncated"])
        .output()
        .unwrap();
    assert_eq!(Ran::from(output).ok(), "3 --first<>tru-1 1 0 -1 ");
}

#[test]
fn each_conversion_takes_one_cell_at_its_own_width() {
    let body = r#"pushl -1 dup dup dup dup dup pushp "%xc %xs %xi %oc %os %oi " $putfmt
                  pushl L_MIN pushl -1 pushp "%p %l 100%" $putfmt $status
                  pushc 5 pushp "%xl" $putfmt $status $error $show"#;
    assert_eq!(
        run(body).ok(),
        "ff ffff ffffffff 377 177777 37777777777 ffffffffffffffff -9223372036854775808 1000 -1 3 5 "
    );
}

#[test]
fn the_twins_write_only_to_standard_error() {
    let ran = run(
        r#"pushp NULL $putpe pushc 31 pushp " %p " $putfmte pushs 200 $putce pushc '|' $putchare
                     pushc -1 $putuse pushc 2 pushp "abc" $putnstre"#,
    );
    assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("", "(null) 1f -56|65535ab"));
}

#[test]
fn bounded_output_stops_at_a_zero_byte() {
    let body = r#"pushc 9 pushp "ab" $putnstr $status pushc -1 pushp "ab" $putnstr $status
                  pushc 50 write0 pushi STDOUT pushp "cd" pushc 9 $writestrf $status"#;
    assert_eq!(run(body).ok(), "ab2 0 cd2 ");
}

#[test]
fn the_streams_interleave_in_program_order_up_to_a_fault() {
    let folder = program(
        r#"pushc 'a' $putchar pushp "b" $putstre pushi STDOUT pushc 'c' $writecharf pushc 'd' $putchar
           pushi STDERR pushp "e" pushc 1 $writef pushc 'f' $putchar force_panic"#,
    );
    let both = File::create(folder.path("both")).unwrap();
    let status = command(&folder).stdout(both.try_clone().unwrap()).stderr(both).status().unwrap();
    assert_eq!(status.code(), Some(1));
    assert!(folder.read("both").starts_with("abcdef"), "{}", folder.read("both"));
}

#[test]
fn a_prompt_appears_before_its_answer_is_read() {
    let folder = program(r#"pushp "n" $putstr pushc '?' $putchar $getl $show"#);
    let mut child = command(&folder).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut prompt = [0; 2];
    child.stdout.as_mut().unwrap().read_exact(&mut prompt).unwrap();
    assert_eq!(&prompt, b"n?");
    child.stdin.take().unwrap().write_all(b"12\n").unwrap();
    assert_eq!(Ran::from(child.wait_with_output().unwrap()).ok(), "12 ");
}

#[test]
fn a_closed_pipe_ends_an_endless_printer() {
    for print in
        [r#"pushp "y" $putstr"#, "pushc 'y' $putchar", "pushi STDOUT pushc 'y' $writecharf"]
    {
        let folder = program(&format!(":again {print} pushp again rcall"));
        let mut child =
            command(&folder).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(1), "{print}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn lost_output_fails_the_routine_and_the_run() {
    let folder = program(
        r#"pushp "a" $putstr pushc ' ' $putchare pushp "b" $putstr get0 $putle $geterrn $putle"#,
    );
    let ran =
        Ran::from(command(&folder).stdout(File::create("/dev/full").unwrap()).output().unwrap());
    assert!(ran.stderr.starts_with(" -13") && ran.status != Some(0), "{ran:?}");
}

#[test]
fn numbers_are_read_as_scanf_reads_them() {
    let body =
        "$getl $show $getl $show $getuc $show $getc $show $getl $status pop $getchar $show $error
                $getl $status pop $error";
    assert_eq!(
        feed(body, "99999999999999999999 -9223372036854775808\x0b-1 +200 x \n"),
        "9223372036854775807 -9223372036854775808 255 -56 0 120 0 -1 5 "
    );
}

#[test]
fn descriptor_0_shares_the_buffer_of_getchar() {
    let body = "$getchar $putchar pushi STDIN get1 pushc 2 $readstrf $status get1 $putstr
                pushi STDIN $readcharf $status $putchar
                pushc 0 get1 $getstr $status pushi STDIN get1 pushc 0 $readf $status
                pushi STDIN get1 pushc 50 $readstrf get1 $putstr pushi STDIN $readcharf $status $show";
    assert_eq!(feed(body, "abcdef"), "a2 bc0 d0 0 ef-1 -1 ");
}

#[test]
fn input_and_output_may_be_longer_than_their_buffers() {
    let line = "0123456789".repeat(20_000);
    let body = "pushl 300001 $aseg write2 pushl 300000 get2 $getstr $status get2 $putstr";
    assert!(feed(body, &line) == format!("200000 {line}\n"));
}

#[test]
fn files_are_written_read_renamed_and_removed() {
    let folder = program(
        r#"pushp "old" pushi O_WRONLYT $openf dup write2 $show
           get2 pushp "hello" pushc 4 $writef $status get2 pushp "o!" pushc 9 $writestrf $status
           get2 pushs 200 $writecharf $status get2 $closef $status
           get1 pushp "new" pushc 4 $memcpy pushp "old" get1 $renamef $show
           get1 pushi O_RDONLYT $openf write2
           get1 pushc '.' pushc 12 $memset get2 get1 pushc 6 $readf $status get1 $putstr
           get2 $readcharf $status $show get2 $readcharf $status pop
           get2 pushc -3 pushc 2 pushp STDLIB_ID pushp "lseek_file" invoke $status
           get2 get1 pushc 50 $readstrf $status get1 $strlen $show
           pushp "doomed" $removef $show pushp "doomed" $removef $show $error"#,
    );
    folder.write("old", "a longer text that is cut off").write("doomed", "");
    assert_eq!(
        folder.tercet("run a.chlore").ok(),
        "3 4 2 1 0 0 6 hello!......1 -56 0 0 3 3 0 -1 0 "
    );
    assert_eq!(std::fs::read(folder.path("new")).unwrap(), b"hello!\xc8");
    assert!(!folder.path("old").exists() && !folder.path("doomed").exists());
}

#[test]
fn the_flags_of_openf_are_those_of_linux_everywhere() {
    for (flags, before, after) in [
        ("O_WRONLYT", Some("old"), Some("x")),
        ("O_RDWRB", Some("old"), Some("xld")),
        ("O_RDONLYT", Some("old"), Some("old")),
        ("O_WRONLYT", None, None),
        ("0o101", None, Some("x")),
        ("0o100", None, Some("")),
        ("0o301", Some("old"), Some("old")),
        ("0o2001", Some("old"), Some("oldx")),
        ("0o3102", Some("old"), Some("x")),
    ] {
        let folder =
            program(&format!(r#"pushp "file" pushi {flags} $openf pushc 'x' $writecharf"#));
        if let Some(before) = before {
            folder.write("file", before);
        }
        folder.tercet("run a.chlore").ok();
        assert_eq!(std::fs::read_to_string(folder.path("file")).ok().as_deref(), after, "{flags}");
    }
}

#[test]
fn each_failure_has_its_status_and_error_number() {
    for (body, expected) in [
        (r#"pushp "missing" pushi O_WRONLYT $openf pop"#, "-1 8 "),
        ("pushc 3 $closef", "-1 4 "),
        ("pushc -1 $closef", "-1 4 "),
        ("pushc 3 get1 pushc 1 $readf", "-1 6 "),
        ("pushi STDIN get1 pushc -1 $readf", "-1 6 "),
        ("pushc 3 $readcharf pop", "-1 6 "),
        ("pushc 3 get1 pushc 1 $writef", "-1 7 "),
        ("pushi STDOUT get1 pushl L_MIN $writef", "-1 7 "),
        ("pushi STDOUT $closef pushi STDOUT pushc 'x' $writecharf", "-1 7 "),
        (r#"pushc 3 pushc 0 pushc 0 pushp STDLIB_ID pushp "lseek_file" invoke"#, "-1 9 "),
        (r#"pushi LC_ALL pushp "fr_FR" $setlocale"#, "-1 10 "),
        (r#"pushc 6 pushp "C" $setlocale"#, "-1 10 "),
        ("pushc -1 pushi SOCK_STREAM pushc 0 $socket pop", "-1 12 "),
        (&connect("no-such-service"), "1 1 "),
        ("pushc 3 pushc 0 get1 pushc 1 $recv", "-1 14 "),
        ("pushc 3 pushc 0 get1 pushc 1 $send", "-1 15 "),
        (":more $watch_new if (pushc -1 ne) { pushp more rcall }", "-1 16 "),
        ("pushc 0 pushc 0 pushi READFD $fd_set", "-1 17 "),
        ("pushc 0 $watch_new pushc 3 $fd_set", "-1 17 "),
        ("$watch_new pushc 0 pushc 1 pushc 2 pushc 9 $watch", "-1 17 "),
        (
            "$watch_new pushc 3 over pushi READFD $fd_set pushc 0 pushc -1 dup pushc 9 $watch",
            "-1 17 ",
        ),
        ("$phclean", "1 1 "),
        ("pushp NULL $flush", "1 1 "),
        ("pushc -1 $aseg pop", "1 2 "),
        ("pushc 8 pushc 0 $aaseg pop", "1 1 "),
        ("pushc 8 get1 $rseg pop", "1 1 "),
    ] {
        assert_eq!(run(&format!("{body} $status $error")).ok(), expected, "{body}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_hosts_memory_cannot_be_opened_for_writing() {
    assert_eq!(run(r#"pushp "/proc/self/mem" pushi O_RDWRB $openf $show $error"#).ok(), "-1 8 ");
}

#[test]
fn the_error_number_is_sticky_and_has_a_text() {
    let ran = run(r#"pushc 9 $closef pushc 4 $sqrt pop $error pushp "note: " $perr
                     get1 pushc 6 $strerr get1 $putstr"#);
    assert_eq!(
        (ran.stdout.as_str(), ran.stderr.as_str()),
        ("4 cannot", "note: cannot close the descriptor\n")
    );
}

#[test]
fn wild_pointers_and_huge_counts_are_faults() {
    let unterminated = "pushl 0x400000000000ffff write2 pushc 'x' get2 storec";
    for (body, message) in [
        ("pushp NULL $putstr", "load through"),
        ("pushl -1 $strlen", "load through"),
        (r#"pushl L_MIN pushp "%t" $putfmt"#, "load through"),
        (&format!("{unterminated} get2 $strlen"), "load through"),
        (&format!("{unterminated} get2 get2 $strcmp"), "load through"),
        (&format!("{unterminated} pushc 'y' get2 $chrstr"), "load through"),
        ("get1 get1 pushl L_MAX $memcpy", "load through"),
        ("pushi STDOUT get1 pushl L_MAX $writef", "load through"),
        (r#"pushp "constant" get1 pushc 1 $memcpy"#, "store through"),
        ("get1 pushc 0 pushl L_MAX $memset", "store through"),
        ("pushi STDIN get1 pushl L_MAX $readstrf", "store through"),
        ("pushc 9 pushp NULL $getstr", "store through"),
        ("get1 $filllctable", "store through"),
    ] {
        run(body).fails(5, message);
    }
}

#[test]
fn a_format_that_wants_more_cells_than_there_are_underflows() {
    run(r#"get1 pushp "%l %l" pushc 6 $memcpy pushc 1 get1 $putfmt"#).fails(1, "stack underflow");
    run(r#"pushc 1 pushp "%l %l" $putfmt"#).fails(1, "stack underflow");
}

#[test]
fn strings_and_blocks_are_compared_and_copied() {
    let body = r#"pushp "a long common prefix, a" pushp "a long common prefix, d" $strcmp $show
                  pushp "é" pushp "" $wstrcmp $show
                  pushp "abcx" dup pushp "abcy" pushc 3 $strncmp $show $strlen $show
                  pushc 1 pushc 20 get1 addp storec get1 pushc 9 get1 addp pushc 12 $memcmp $show
                  get1 pushc 9 get1 addp pushc 11 $memcmp $show
                  pushp "xyz" $nextchar $putchar
                  pushc 'é' pushp "café" $chrstr $show pushuc 'é' pushp "café" $chrstr $show
                  get1 pushp "abcdef" pushc 2 pushp STDLIB_ID pushp "cpy_str" invoke
                  pushc 2 get1 addp get1 pushc 5 $memcpy get1 $putstr
                  pushp NULL dup pushc -1 $memcpy pushc 77 write0 get1 pushc 0 pushc 1 $memset $status"#;
    assert_eq!(run(body).ok(), "3 61 0 4 1 0 y3 -1 abababa77 ");
}

#[test]
fn math_out_of_range_gives_the_minimum() {
    let body = "pushc -1 $sqrt pushl L_MIN eq $show pushc 2 pushc 63 $pow pushl S64_MIN eq $show
                pushc 3 pushc 39 $pow $show";
    assert_eq!(run(body).ok(), "1 1 4052555153018976256 ");
}

#[test]
fn the_whole_heap_can_be_allocated_again_and_again() {
    let body = r#"pushc 101 $aseg $status $putp
                  pushc 60 $aseg dup $putp pushc 40 $aseg $status pushc 1 $aseg $status pop
                  $flush dup $flush $flush pushc 100 $aseg $status pop
                  $phclean pushc 100 $aseg $status write2
                  get2 pushp "kept" pushc 5 $memcpy pushc 101 get2 $rseg $status pop pushc 1 $aseg $status pop get2 $putstr
                  pushc 0 pushc 8 get2 $arseg $putp pushc 100 $aseg $status pop"#;
    assert_eq!(
        program(body).tercet("run --heap 100 a.chlore").ok(),
        "1 (null)40000000000000000 1 0 0 1 1 kept(null)0 "
    );
}

#[test]
fn the_heap_grows_and_a_moved_block_keeps_its_content() {
    let body = r#"pushc 5 $aseg write2 get2 pushp "kept" pushc 5 $memcpy pushc 1 $aseg pop
                  pushl 100000000 pushs 1000 get2 $arseg write2 get2 $putstr
                  pushs 1000 pushl P_MAX get2 andl reml $show
                  pushc 7 pushl 99999999 get2 addp storec pushl 99999999 get2 addp loadc $show"#;
    assert_eq!(run(body).ok(), "kept0 7 ");
}

#[test]
fn the_locale_table_is_filled_at_its_own_offsets() {
    let strings = "decimal_point thousands_sep grouping mon_decimal_point mon_thousands_sep mon_grouping \
                   positive_sign negative_sign currency_symbol int_curr_symbol";
    let each = |code: &str| -> String {
        strings
            .split(' ')
            .map(|field| code.replace("FIELD", &format!("+lctable.locale_{field} get1 addp")))
            .collect()
    };
    let point = each("pushc 2 $aseg pushc '?' over storec FIELD storep\n");
    let print = each("FIELD loadp pushp \"<%t>\" $putfmt\n");
    let body = format!(
        r#"pushi LC_TIME pushp "Chlore" $setlocale $status sizeof lctable $show {point} get1 $filllctable {print}
           +lctable.locale_frac_digits get1 addp loadc $show +lctable.locale_int_n_sign_posn get1 addp loads $show"#
    );
    assert_eq!(run(&body).ok(), format!("0 94 <.>{}127 127 ", "<>".repeat(9)));
}

#[test]
fn a_socket_talks_to_a_server() {
    let (listener, port) = listener();
    let server = thread::spawn(move || {
        let mut peer = BufReader::new(listener.accept().unwrap().0);
        let mut line = String::new();
        peer.read_line(&mut line).unwrap();
        peer.get_mut().write_all(b"pong!").unwrap();
        line
    });
    let body = r#"$status get2 pushc 0 pushp "pi" pushc 2 $send $status get2 pushp "ng\n" pushc 3 $writef $status
                  get2 pushi MSG_PEEK get1 pushc 1 $recv $status
                  get1 pushc '.' pushc 20 $memset get2 pushi MSG_WAITALL get1 pushc 20 $recvstr $status get1 $putstr
                  get2 get1 pushc 20 $readf $status get2 $closef $status"#;
    assert_eq!(run(&(connect(port) + body)).ok(), "0 2 3 1 5 pong!0 0 ");
    assert_eq!(server.join().unwrap(), "ping\n");
}

#[test]
fn a_refused_connection_is_a_failure() {
    // The near end of a connection holds a port on which nothing listens.
    let (_listener, port) = listener();
    let held = TcpStream::connect(("127.0.0.1", port)).unwrap();
    assert_eq!(run(&(connect(held.local_addr().unwrap().port()) + "$status $error")).ok(), "1 13 ");
}

#[test]
fn watch_sees_buffered_input_and_sockets() {
    let (listener, port) = listener();
    let wait = "pushi STDIN get3 pushi READFD $fd_set get2 get3 pushi READFD $fd_set
                get3 pushc 0 pushc -1 pushc -1 pushc 4 $watch $status
                pushi STDIN get3 pushi READFD $fd_isset $show get2 get3 pushi READFD $fd_isset $show";
    let folder = program(&format!(
        "{} $watch_new $show $watch_new dup $show write3
         $getchar pop {wait} $getchar pop
         get2 pushc '?' $writecharf {wait}
         get2 get3 pushi WRITEFD $fd_set get2 get3 pushi EXCEPTFD $fd_set get2 get3 pushi READFD $fd_clear
         get3 pushc 0 pushc 1 pushc 2 pushc 4 $watch $status get2 get3 pushi WRITEFD $fd_isset $show
         get3 pushi WRITEFD $fd_zero get2 get3 pushi WRITEFD $fd_isset $show
         pushc 0 $watch_close $watch_new $show",
        connect(port)
    ));
    let server = thread::spawn(move || {
        let mut peer = listener.accept().unwrap().0;
        peer.read_exact(&mut [0]).unwrap();
        peer.write_all(b"!").unwrap();
        peer
    });
    let mut child = command(&folder).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    // The pipe stays open and empty after this, so only the buffer can make it ready.
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"ab").unwrap();
    assert_eq!(Ran::from(child.wait_with_output().unwrap()).ok(), "0 1 1 1 0 1 0 1 1 1 0 0 ");
    server.join().unwrap();
}

#[test]
fn invoke_reaches_the_standard_library_by_a_computed_name() {
    let body = r#"pushp STDLIB_ID open pushc 2 pushc 5 pushp STDLIB_ID
                  $getargc if () pushp "put_l" else pushp "power" invoke $show"#;
    assert_eq!(run(body).ok(), "32 ");
    run(r#"pushp STDLIB_ID pushp "putl" invoke"#).fails(3, "no such routine");
    run("pushp STDLIB_ID get1 invoke").fails(3, "string constants");
}

#[test]
fn other_libraries_need_permission() {
    let folder = program(r#"pushp "mine.so" open"#);
    folder.tercet("run a.chlore").fails(2, "--allow-native");
    folder.tercet("run --allow-native a.chlore").fails(2, "cannot open `mine.so`");
    folder
        .write("mine.so", "not a library")
        .tercet("run --allow-native a.chlore")
        .fails(2, "cannot open `mine.so`");
    run(r#"pushp "mine.so" pushp "f" invoke"#).fails(3, "not open");
}
