        mov     0, 1
;redcode
top     dat     1
top     dat     2
        jpm     top
        spll    ahead
k       for     2
again   dat#k
        rof     jmp top
        equ     5
entry
gap     equ     3
        dat     1 2
        jmp     t
op      equ     jmp
        op      top
        for     0
        This is good for imps.
        rof
        dat     3
