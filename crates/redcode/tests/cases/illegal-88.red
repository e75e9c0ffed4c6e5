        org     0
        dat     1
        mov.i   0, 1
        mov     0, #1
        jmp     >1
        seq     1, 2
