"""How good a projection is: backtests, ranges, and scenarios side by side."""
