use crate::support::Folder;

/// So long that it is cut into pieces, with a loop, a slot, a recursion and returns across them.
#[test]
fn a_huge_frame_runs_as_a_small_one_does() {
    const LINES: u32 = 3000;
    let line = |i: u32| {
        format!(
            "if (sum & {}) {{ sum := (sum * 3) + {i}; }} else {{ t[{}] := sum; sum := sum + t[n]; }}\n",
            i % 7 + 1,
            i % 4
        )
    };
    let source = format!(
        "application CUI; alias printf in \"msvcrt.dll\" restorestack;
         frame huge(int n); dword sum; dword[4] t; begin
           if (n = 0) {{ return(5); }}
           sum := huge(n - 1);
           loop (2) {{ {} }}
           return(sum);
         end;
         begin printf(\"%u\", huge(3)); end.",
        (0..LINES).map(line).collect::<String>()
    );
    let mut sum = 5u32;
    for n in 1..=3 {
        let mut t = [0; 4];
        for i in (0..LINES).chain(0..LINES) {
            if sum & (i % 7 + 1) != 0 {
                sum = sum.wrapping_mul(3).wrapping_add(i);
            } else {
                t[i as usize % 4] = sum;
                sum = sum.wrapping_add(t[n]);
            }
        }
    }
    assert_eq!(Folder::new().write("a.frame", source).tercet("run a.frame").ok(), sum.to_string());
}
