;redcode-94
;name Vampire
;author Tercet
;strategy Its bombs are jumps into a pit, where captured processes multiply until
;strategy their warrior can hardly move. Then it wipes the core, pit and all.
;assert CORESIZE == 8000

STEP    equ 3039
BITES   equ 250

        org     bite

gate    dat     0, last-gate+2
ink     dat     1, last-gate+2
clear   spl     #-STEP, STEP
wipe    mov.i   ink, >gate
        djn.f   wipe, >gate
fang    jmp     pit, 0
bite    add.f   clear, fang
        mov.i   fang, @fang
        djn.b   bite, #BITES
last    jmp     clear

        for 40
        dat     0, 0
        rof

pit     spl     #0, 0
        spl     pit
        jmp     pit
