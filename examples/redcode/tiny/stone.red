;redcode-tiny
;name Tiny Stone
;author Tercet
;strategy For the tiny hill: bombs every fourth cell and leaves a DJN trail.
;assert CORESIZE == 800

STEP    equ 292
BOMBS   equ 199

        spl     #0, 0
throw   mov.i   bomb, aim-BOMBS*STEP
aim     add.ab  #STEP, throw
        djn.f   throw, <-150
        dat     0, 0
bomb    dat     >-1, >1
