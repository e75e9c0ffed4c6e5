;redcode-94
;name Paper
;author Tercet
;strategy A silk replicator. Eight processes in step copy the eight lines, one each,
;strategy to a place where eight more are already starting. Beats stones.
;assert CORESIZE == 8000

HOP1    equ 3044
HOP2    equ 2365
HOP3    equ 1871
TARGET  equ 5123

        for 3
        spl     1               ; 2, 4, 8 processes
        rof

first   spl     @0, HOP1
        mov.i   }first, >first
second  spl     @0, HOP2
        mov.i   }second, >second
        mov.i   bomb, >TARGET
        mov.i   {second, <third
third   jmp     @0, HOP3
bomb    dat     <2667, <5334    ; what an imp ring would copy itself through
