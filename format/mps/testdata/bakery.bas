NAME          BAKERY
 UL tart
 XU scone     oven
 XL éclair    boxes
ENDATA
