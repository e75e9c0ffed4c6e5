;redcode-94
;name Quickscan Paper
;author Tercet
;strategy Looks at 32 places with an unrolled scan and bombs around whatever it
;strategy finds, before a big opponent has got going. Then it runs a paper.
;assert CORESIZE == 8000

SPACING equ 230                 ; between the places that it looks at
PAIRS   equ 16

; Each pair jumps to its own rung of a ladder, which adds up the distance to it.
pair    for PAIRS
        seq.i   found+(2*pair-1)*SPACING, found+2*pair*SPACING
        jmp     which-pair+1
        rof
        jmp     paper

        for PAIRS-1
        add.ab  #2*SPACING, found
        rof
which   sne.i   empty, @found
        add.ab  #SPACING, found
        sub.ab  #30, found
found   mov.i   bomb, SPACING
        add.ab  #5, found
        djn.b   found, #12

paper   spl     1
        spl     1
        spl     1
first   spl     @0, 1763
        mov.i   }first, >first
second  spl     @0, 2924
        mov.i   }second, >second
        mov.i   bomb, >3571
        mov.i   {second, <third
third   jmp     @0, 5231
bomb    dat     <2667, <5334
empty   end
