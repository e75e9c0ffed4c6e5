step    equ     4
start   mvo     0, 1
        ad.ab   #step, target
        mov.ib  0, 1
        mov     #0 @target
        mov     0 1
        jmp     strat
        dat     coresize
        jmp     –1
        dat     “1”
target  dat     (1+2, 3
        dat     1, 2, 3
        add     1,
gap     =       5
step    equ     5
CORESIZE equ    80
spot :  jmp     end
