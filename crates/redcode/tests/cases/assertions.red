;assert CORESIZE == 800 && MAXLENGTH >= 20
;assert CORESIZE = 8000
size    equ     3
;assert size == 4
        jmp     0
        end
;assert 0
