;redcode-88
;name Stone 88
;author Tercet
;strategy In the old ICWS'88 Redcode: bombs every fourth cell, and keeps splitting.
;assert CORESIZE % 4 == 0

STEP    equ 1612                ; a multiple of 4, so the bombs miss the code

bomb    dat     #0, #0
start   spl     0
aim     add     #STEP, throw
throw   mov     bomb, bomb
        end     start
