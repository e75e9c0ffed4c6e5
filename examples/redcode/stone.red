;redcode-94
;name Stone
;author Tercet
;strategy Bombs every fourth cell while its DJN spoils a trail of others. It keeps
;strategy splitting, so a stun does not stop it, and it is small. Beats scanners.
;assert CORESIZE == 8000

STEP    equ 3364
BOMBS   equ 1999                ; so many fall before one lands on the stone itself

        spl     #0, 0
throw   mov.i   bomb, aim-BOMBS*STEP
aim     add.ab  #STEP, throw
        djn.f   throw, <-1500
        dat     0, 0
        dat     0, 0
bomb    dat     >-1, >1
