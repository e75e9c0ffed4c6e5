        dat     10-2*3-1        ; a backslash \
        dat     1
        dat     (1+2*3)==7, 2==1<2
