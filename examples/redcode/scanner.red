;redcode-94
;name Scanner
;author Tercet
;strategy Compares pairs of cells until two differ, then wipes the core from there:
;strategy with SPL, which stuns paper, and in the end with DAT. Beats papers.
;assert CORESIZE == 8000

STEP    equ 24
GAP     equ 12
FIRST   equ 236
STUNS   equ 5000                ; turns of the wipe before it changes to DAT
PAST    equ last-gate+3         ; a bomb on the gate restarts the wipe behind this code

        org     look

gate    dat     FIRST+GAP, FIRST
        dat     0, 0
stun    spl     #1, PAST
kill    dat     1, PAST
clear   spl     #STEP, STEP
wipe    mov.i   stun, >gate
        mov.i   *wipe, >gate
        djn.b   wipe, #STUNS
        mov.i   kill, stun
        dat     0, 0
next    add.f   clear, gate
look    sne.i   *gate, @gate
        djn.f   next, <-300
last    jmp     clear
