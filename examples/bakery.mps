* A day's plan for a bakery: how many batches of each good to bake, and how
* much overtime to pay for. The optimum is a profit of 1117.2.
NAME          BAKERY
OBJSENSE
    MAX
ROWS
 N  profit
 L  flour
 L  butter
 L  oven
 L  labour
 G  range
COLUMNS
    bread     profit    24         flour     8
    bread     oven      0.5        labour    0.5
    bread     range     1
    rolls     profit    30         flour     6
    rolls     butter    1          oven      0.25
    rolls     labour    1          range     -1
    pastry    profit    55         flour     4
    pastry    butter    3          oven      0.5
    pastry    labour    2
    overtime  profit    -20        labour    -1
RHS
    rhs       flour     240        butter    30
    rhs       oven      16         labour    32
BOUNDS
 LO bound     bread     10
 UP bound     pastry    8
 UP bound     overtime  6
ENDATA
