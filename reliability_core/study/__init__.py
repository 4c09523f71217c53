"""A study: the data and choices that a user saves, and the whole analysis that follows from them."""
