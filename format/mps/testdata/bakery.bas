NAME          BAKERY
 UL tart      _dummy_
 XU scone     oven
 XL éclair    boxes
ENDATA
