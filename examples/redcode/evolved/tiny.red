;redcode-tiny
;name Evolved 1
;author Tercet
;strategy Made by `tercet evolve --against HALF --preset tiny --rounds 58492063 --seed 1`, where
;strategy HALF holds every second warrior of Koenigstuhl's tiny hill. It scores 197.9 against all.
;assert CORESIZE == 800

        sne.x   @116,    {-288
        add.i   $3,      @6
start   sne.i   $129,    >116
        djn.i   $-2,     {-185
        spl.i   #63,     {63
        mov.i   *3,      >-3
        mov.i   *2,      >-4
        djn.i   $-1,     {-5
        dat.i   $1,      $8
        spl.i   #-359,   $11
        end     start
