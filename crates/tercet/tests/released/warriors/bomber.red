;redcode-nano
;name Bomber
;author Tercet
;assert CORESIZE == 80
STEP    equ 12
GAP     equ 3
top     add #STEP, 3
        mov GAP, @2
        djn top, <-20
