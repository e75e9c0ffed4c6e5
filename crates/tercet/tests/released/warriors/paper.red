;redcode-nano
;name Nano Paper
;author Tercet
;strategy For the nano hill: spreads splitting copies of itself and spoils cells on the way.
;assert CORESIZE == 80

        spl     1, <31
        spl     1, <55
silk    spl     @0, 23
        mov.i   }silk, >silk
        djn.f   silk, <-13
