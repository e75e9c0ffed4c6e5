;redcode-94
;name Stone and Imp
;author Tercet
;strategy A stone wins the rounds that can be won, and an imp spiral turns many of
;strategy the others into ties.
;assert CORESIZE == 8000

STEP    equ 2924
BOMBS   equ 1999
ARM     equ 2667

        org     start

stone   spl     #0, 0
throw   mov.i   bomb, aim-BOMBS*STEP
aim     add.ab  #STEP, throw
        djn.f   throw, <-1500
        dat     0, 0
bomb    dat     >-1, >1

        for 70                  ; far enough that one attack does not find both
        dat     0, 0
        rof

start   spl     stone
        for 3
        spl     1
        rof
        spl     turn
jump    jmp     imp
turn    add.a   #ARM, jump
        dat     0, 0
imp     mov.i   #0, ARM
