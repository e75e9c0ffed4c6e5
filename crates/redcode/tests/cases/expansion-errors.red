share   equ     100/(2-i)
bomb    equ     dat     share, 0
i       for     3
        bomb
        rof
ping    equ     pong+1
pong    equ     ping
        dat     ping
two     equ     1
        equ     dat 2
        jmp     two
idx     for     later
name&idx dat    idx
        rof
later   equ     2
        dat     a&b
        rof
