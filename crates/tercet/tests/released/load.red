       ORG          0
       ADD.AB #    12, $     3     
       MOV.I  $     3, @     2     
       DJN.B  $    -2, <   -20     
       END
