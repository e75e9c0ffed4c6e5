;redcode-tiny
;name Evolved 1
;author Tercet
;strategy Made by `tercet evolve --against HALF --preset tiny --rounds 51683772 --seed 1`, where
;strategy HALF holds every second warrior of Koenigstuhl's tiny hill. It scores 184.8 against all.
;assert CORESIZE == 800

start   spl.ab  #-316,   >46
        mov.i   >-236,   >45
        mov.i   <82,     {-1
        spl.f   >195,    {-2
        mov.i   }-5,     }-1
        mov.i   @109,    {-20
        djn.f   $-2,     }-4
        mov.i   }42,     {-307
        mov.f   {135,    >-51
        mov.i   <-312,   }12
        mov.i   {288,    >147
        mov.i   >295,    >-312
        mov.i   }5,      {-1
        mov.i   $-149,   {-20
        djn.a   $-2,     }-5
        mov.i   *-387,   >11
        mov.f   {134,    @275
        mov.b   >-331,   >0
        mov.i   >6,      {-1
        add.x   <-4,     >279
        end     start
