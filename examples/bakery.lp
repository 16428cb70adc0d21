\ Problem: BAKERY
Maximize
 profit: 24 bread + 30 rolls + 55 pastry - 20 overtime
Subject To
 flour: 8 bread + 6 rolls + 4 pastry <= 240
 butter: rolls + 3 pastry <= 30
 oven: 0.5 bread + 0.25 rolls + 0.5 pastry <= 16
 labour: 0.5 bread + rolls + 2 pastry - overtime <= 32
 range: bread - rolls >= 0
Bounds
 bread >= 10
 0 <= pastry <= 8
 0 <= overtime <= 6
End
