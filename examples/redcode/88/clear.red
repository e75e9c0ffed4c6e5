;redcode-88
;name Clear 88
;author Tercet
;strategy In the old ICWS'88 Redcode: wipes the core backwards, and stops short of itself.
;assert CORESIZE > 100

wipe    mov     bomb, <bomb
        djn     wipe, #CORESIZE-10
        jmp     0, <-9          ; then it waits for imps
bomb    dat     #0, #-4
