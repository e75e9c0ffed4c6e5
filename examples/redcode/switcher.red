;redcode-94
;name Switcher
;author Tercet
;strategy Holds a stone, a paper and a core clear. It remembers in P-space which one
;strategy it ran, keeps it after a win or a tie, and moves on after a loss.
;assert CORESIZE == 8000 && PSPACESIZE > 1

RESULT  equ 0                   ; the P-space cell that is 0 after a loss
CHOICE  equ 1

        org     think

think   ldp.ab  #RESULT, #0
        ldp.a   #CHOICE, table
        sne.ab  #0, think
        add.a   #1, table
        mod.a   #3, table
        stp.ab  table, #CHOICE
table   jmp     @0, paper
        dat     0, stone
        dat     0, clear

paper   spl     1
        spl     1
        spl     1
first   spl     @0, 3044
        mov.i   }first, >first
second  spl     @0, 2365
        mov.i   }second, >second
        mov.i   bomb, >5123
        mov.i   {second, <third
third   jmp     @0, 1871
bomb    dat     <2667, <5334

        for 30
        dat     0, 0
        rof

stone   spl     #0, 0
throw   mov.i   rock, aim-1999*2924
aim     add.ab  #2924, throw
        djn.f   throw, <-1500
        dat     0, 0
rock    dat     >-1, >1

        for 30
        dat     0, 0
        rof

gate    dat     0, 1000
        dat     0, 0
        dat     0, 0
ink     dat     <2667, last-gate+2
clear   spl     #0, >gate
wipe    mov.i   ink, >gate
last    djn.f   wipe, >gate
