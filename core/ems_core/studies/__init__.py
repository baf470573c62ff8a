"""A folder for each question that a planner asks. `catalogue` lists them."""
