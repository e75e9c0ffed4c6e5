;redcode
        jmp     0
;redcode
;name Not this one
        dat     1
