;assert 1
GAP equ 7
mov.![i, ab] !, ![<, >]1
add #!(1..39)?coprime:7, -1
jmp -2, GAP
