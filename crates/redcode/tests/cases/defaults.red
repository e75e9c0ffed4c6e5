; Missing modifiers, modes and operands.
        dat     7
        nop     <1
        jmp     -1
        spl     @2, #3
        mov     #1, 2
        mov     1, #2
        mov     *1, }2
        sub     {1, >2
        slt     1, 2
        ldp     #1, 2
        djn     #1, #2
        sne . X #, 4001
