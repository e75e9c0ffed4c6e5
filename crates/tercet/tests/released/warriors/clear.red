;redcode-nano
;name Nano Clear
;author Tercet
;strategy For the nano hill: wipes the core backwards with two pointers.
;assert CORESIZE == 80

        spl     #40, <60
wipe    mov.i   {-1, <-1
        mov.i   {-2, <-2
        djn.f   wipe, <20
