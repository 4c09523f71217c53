"""One cached function for each question that a page, a command or the API asks."""
