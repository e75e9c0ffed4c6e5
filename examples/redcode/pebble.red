;redcode-94
;name Pebble
;author Tercet
;strategy The smallest stone: one process drops a DAT on every fourth cell.
;assert CORESIZE % 4 == 0

STEP    equ 2924                ; a multiple of 4, so the bombs miss the code

aim     add.ab  #STEP, bomb
        mov.i   bomb, @bomb
        jmp     aim
bomb    dat     #0, #0
