;break
        dat     1
        dat     2
;trace
        dat     3
        dat     4
;trace off
        dat     5
;break the loop here
        dat     6
;debug off
;break
        dat     7
