"""Reading users' plans, counts and graphs."""
