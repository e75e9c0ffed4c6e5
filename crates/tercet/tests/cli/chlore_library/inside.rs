//! The routines that run inside the module must do just what the host's do.

use super::{feed, program, run};

/// Registers: 2 and 3 two places in the heap, 4 a length, 5 a checksum, 6 a distance.
const STRING_CALLS: [&str; 14] = [
    "get2 @str_len",
    "get2 get3 @cmp_str",
    "get2 get2 @cmp_str",
    "get3 get2 get4 @cmp_n_str",
    "get2 get3 get4 @cmp_mem",
    "pushp \"aaaaaaaaaaaaaaaaaaab\" get2 @cmp_str",
    "pushc -23 get2 @chr_str",
    "pushs 233 get2 @chr_str",
    "pushc 0 get2 @chr_str",
    "pushc -23 get2 get6 @chr_n_str",
    "get3 pushc -1 addl @next_char",
    "get3 get2 get4 @cpy_mem get0",
    "get2 get3 get4 @cpy_mem get0",
    "get3 get6 get4 @set_mem get0",
];

/// Runs code in which `@name` invokes a routine. The host is made to do that, if `by_host`, by a
/// name that is only known at run time.
fn run_invoking(body: &str, by_host: bool) -> (Option<i32>, String) {
    let disguise = if by_host { "get7 swap addp" } else { "" };
    let expand = |word: &str| match word.strip_prefix('@') {
        Some(name) => format!("pushp STDLIB_ID pushp \"{}\" {disguise} invoke ", name.trim()),
        None => word.to_owned(),
    };
    let body: String = body.split_inclusive([' ', '\n']).map(expand).collect();
    let ran = run(&format!("$getargc write7 {body}"));
    (ran.status, ran.stdout)
}

#[test]
fn strings_of_every_length_at_every_distance() {
    let calls: String = STRING_CALLS.map(|call| format!("{call} $mix get0 $mix\n")).concat();
    let body = format!(
        ":next
           get1 pushc 'a' pushs 700 $memset get1 write2 get6 get1 addp write3
           pushc -23 get4 get4 addl pushc 3 swap divl get2 addp storec
           pushc 0 get4 get2 addp storec pushc 0 get4 get3 addp storec
           {calls}
           pushc 0 :sum dup get1 addp loadl $mix pushc 8 addl if (dup pushs 700 gt) {{ pushp sum rcall }} pop
           get6 pushc 1 addl write6 if (get6 pushc 40 gt) {{ pushp next rcall }}
           get5 $show pushc 0 write6
           get4 pushc 1 addl write4 if (get4 pushs 300 gt) {{ pushp next rcall }}
         hlt :mix get5 pushc 31 mull addl write5 ret"
    );
    let inside = run_invoking(&body, false);
    assert_eq!((inside.0, inside.1.split(' ').count()), (Some(0), 301));
    assert_eq!(inside, run_invoking(&body, true));
}

#[test]
fn the_end_of_the_heap_is_exact() {
    // Register 2 is the heap's last 20 bytes, none of which is zero.
    let start = "pushl 0x400000000000ffec write2 get2 pushc 'a' pushc 20 $memset";
    for (call, last_good) in [
        ("get2 get2 N @cmp_n_str", 20),
        ("get2 get2 N @cmp_mem", 20),
        ("pushc 'b' get2 N @chr_n_str", 20),
        ("get1 get2 N @cpy_mem get0", 20),
        ("get2 get1 N @cpy_mem get0", 20),
        ("get2 pushc 1 N @set_mem get0", 20),
        ("N get2 addp @next_char", 18),
    ] {
        let calls = [last_good, last_good + 1]
            .map(|n| call.replace('N', &format!("pushc {n}")) + " $show ");
        let body = format!("{start} {}", calls.concat());
        let inside = run_invoking(&body, false);
        assert_eq!((inside.0, inside.1.split(' ').count()), (Some(5), 2), "{call}");
        assert_eq!(inside, run_invoking(&body, true), "{call}");
    }
}

#[test]
fn long_strings_and_odd_numbers() {
    let body = "get1 pushc 'a' pushs 5000 $memset get1 @str_len $show pushc 'b' get1 @chr_str $show
                get1 get1 pushc -1 @cmp_n_str $show pushl L_MAX @sqroot $show pushc 24 @sqroot $show
                pushc -1 :next dup @is_space $putl pushc 1 addl if (dup pushs 300 gt) { pushp next rcall } pop";
    let inside = run_invoking(body, false);
    assert!(inside.1.starts_with("5000 -1 0 3037000499 4 00000000001111100"), "{inside:?}");
    assert_eq!(inside, run_invoking(body, true));
}

#[test]
fn a_freed_block_is_reused_once_however_often_it_is_freed() {
    let body = "pushc 16 $aseg write2 pushc 16 $aseg write3
                get2 $flush get2 $flush pushc 1 get3 addp $flush get2 pushp STDLIB_ID pushp \"flush\" get4 notl notl swap addp invoke
                pushc 32 get2 $rseg $status pop
                pushc 16 $aseg get2 eq $show pushc 16 $aseg dup get2 ne swap get3 ne andl $show
                get3 $flush $phclean pushc 100 $aseg $putp pushc 16 $aseg $putp";
    assert_eq!(run(body).ok(), "1 1 1 40000000000000004000000000000064");
}

#[test]
fn blocks_never_overlap_and_freed_ones_serve_other_sizes() {
    // Each of 500 slots holds a block that is filled with the slot's number, and then its size.
    let body = "pushs 8000 $aseg write1 get1 pushc 0 pushs 8000 $memset
        :next
          get2 pushl 1103515245 mull pushl 12345 addui write2
          pushs 500 pushc 12 get2 rshl reml write3 get3 pushc 16 mull get1 addp write4
          if (get4 loadp) {
            get4 loadp loadc get3 subc panic
            pushc 8 get4 addp loadl pushc -1 addl get4 loadp addp loadc get3 subc panic
          }
          pushc 13 get5 rshl pushc 7 mull pushc 29 get2 rshl addl pushc 1 addl write6
          if (get4 loadp zr) { get6 $aseg }
          else if (get2 pushs 0x700 andl) { get4 loadp $flush get6 $aseg } else { get6 get4 loadp $rseg }
          get0 panic dup get4 storep get3 get6 $memset get6 pushc 8 get4 addp storel
          get5 pushc 1 addl write5 if (get5 pushl 330000 gt) { pushp next rcall }
        pushl 0x4000000000060000 loadc";
    // The last load shows that the heap has stayed small.
    let ran = program(body).tercet("run a.chlore");
    assert!(ran.stderr.contains("[heap+393216]"), "{ran:#?}");
}

#[test]
fn getchar_shares_the_input_with_the_other_routines() {
    let body = ":next $getchar $putchar $getchar $putchar $getl $putl pushi STDIN $readcharf $putchar
                pushc 9 get1 $getstr get1 $putstr get2 pushc 1 addl write2 if (get2 pushs 900 gt) { pushp next rcall }
                :rest $getchar if (get0 zr) { $putchar pushp rest rcall } pop";
    let input = "ab12-line\n".repeat(8000);
    assert!(feed(body, &input) == input);
}
