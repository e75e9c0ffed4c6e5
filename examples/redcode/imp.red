;redcode-94
;name Imp
;author Tercet
;strategy Copies itself one cell ahead, for ever. Hard to kill, and kills nothing.
;assert 1

        mov.i   #0, 1
