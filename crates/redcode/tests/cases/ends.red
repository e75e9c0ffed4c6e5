;redcode
        org     4
        for     65537
        dat     lines
        rof
lines   equ     1
        equ     dat 2
        for     2
        dat     9223372036854775807*2+2
tail
;redcode
        dat     5
