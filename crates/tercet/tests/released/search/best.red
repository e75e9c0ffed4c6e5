;redcode
;name Evolved 7
;author Tercet
;strategy Evolved with seed 7, in 2070034 rounds.
;assert CORESIZE == 80

        djn.a   $0,      >9
start   spl.a   *-1,     >-35
        seq.i   {5,      #-2
        djn.ba  $0,      {-7
        djn.b   *14,     #-1
        end     start
