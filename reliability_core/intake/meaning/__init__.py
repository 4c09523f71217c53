"""What each table, column and work type means: known, assumed, or a question for the user."""
