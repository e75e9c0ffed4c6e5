bomb    dat     #0
go      mov     bomb, <bomb
        slt     #1, #2
        jmp     go
        end     go
