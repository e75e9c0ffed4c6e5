;redcode-nano
;name Evolved 2
;author Tercet
;strategy Made by `tercet evolve --against HALF --preset nano --rounds 38000000 --seed 2`, where
;strategy HALF holds every second warrior of Koenigstuhl's nano hill. It scores 200.3 against all.
;assert CORESIZE == 80

start   spl.f   #0,      <-21
        mov.i   >-7,     {0
        mov.i   >-17,    <-2
        mov.i   <-3,     {22
        djn.i   $-2,     <34
        end     start
