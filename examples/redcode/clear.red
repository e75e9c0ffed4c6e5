;redcode-94
;name Clear
;author Tercet
;strategy Wipes the whole core with DAT, over and over. An imp that walks into
;strategy the ever-changing pointer copies itself to the wrong place and dies.
;assert CORESIZE > 100

        org     start

gate    dat     0, CORESIZE/8
        for 3
        dat     0, 0
        rof
bomb    dat     <2667, last-gate+2
start   spl     #0, >gate
wipe    mov.i   bomb, >gate
last    djn.f   wipe, >gate
