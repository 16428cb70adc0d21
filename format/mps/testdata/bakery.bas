NAME          BAKERY
* blocklu basis 1
 UL tart      _dummy_
 XU scone     oven
 XL éclair    boxes
ENDATA
