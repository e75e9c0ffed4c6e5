From: someone@example.org
Subject: add this to the hill, for fun!

;author A. Sender
It's short (2 lines).

;redcode-94 quiet
;name Postcard
;assert 1
go      spl     0
        mov     0, 1
        end     go

-- 
"Imps don't die." \
