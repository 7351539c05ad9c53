"""What every stage shares: errors, names, budgets, bit sets and partial orders."""
