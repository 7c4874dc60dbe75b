"""The due list: dates, the dock list, orders, man-hours and the budget, and deferrals."""
