;name Substitutions
sum     equ     1+2             ; no parentheses are implied
blank   equ
pair    equ     #4, <5
copy    equ     mov.i   }0, >1
        ; the definition goes on
        equ     jmp     -1
maker   equ     made equ 9

first:  dat     sum*3, (sum)*3
        add     pair blank
second
third   copy    -2, first
        maker
        dat     made, late
        dat     second, \
                third
late    equ     *last
last    end     second
