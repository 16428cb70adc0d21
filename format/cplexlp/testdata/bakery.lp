\ Problem: BAKERY
Maximize
 profit: 4.5 tart + 3 scone + 6 éclair + [ - 0.5 tart ^ 2 + 0.25 tart * scone
    - 0.25 scone ^ 2 ] / 2 - 10 ~constant
Subject To
 flour: 2 tart + 1.5 scone <= 40
 oven: tart + 0.25 scone + 1.5 éclair - ~r_2 = 0
 boxes: scone + 2 éclair = 24
Bounds
 0 <= tart <= 15
 scone >= 2
 8 <= ~r_2 <= 20
 ~constant = 1
End
