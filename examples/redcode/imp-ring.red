;redcode-94
;name Imp Ring
;author Tercet
;strategy Three imps, a third of the core apart, each writing the cell that the next
;strategy is about to run. Eight processes make the ring a spiral that mends itself.
;assert 3*2667 % CORESIZE == 1

ARM     equ 2667

        for 3
        spl     1               ; 2, 4, 8 processes
        rof
        spl     aim             ; they alternate: one jumps, one moves the aim on
jump    jmp     imp
aim     add.a   #ARM, jump
        dat     0, 0
imp     mov.i   #0, ARM
