;assert CORESIZE % 4 == 0
table   row     for     2
col             for     row
cell&row&col    dat     row, col
                rof
                rof
                jmp     table, cell0202
                for     0
                Any text, even END: it is skipped.
                for     3
                rof
                rof
                for     CURLINE < 5
                dat     (n=n+3), n*n
                rof
                for     7-CURLINE
                dat     CURLINE
                rof
