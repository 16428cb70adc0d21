* Trays of three cakes to bake, for the most profit.
NAME          BAKERY
OBJSENSE
    MAX
ROWS
 N  profit
 L  flour
 G  oven
 E  boxes
COLUMNS
    tart      profit             4.5   flour                2
    tart      oven                 1
    scone     profit               3   flour              1.5
    scone     oven              0.25   boxes                1
    éclair    profit               6   oven               1.5
    éclair    boxes                2
RHS
    RHS       profit              10   flour               40
    RHS       oven                 8   boxes               24
RANGES
    RNG       oven                12
BOUNDS
 UP BND       tart                15
 LO BND       scone                2
QUADOBJ
    tart      tart              -0.5
    tart      scone            0.125
    scone     scone            -0.25
ENDATA
