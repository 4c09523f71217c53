"""What a user saves: sources, recipe and settings; and the store that keeps them."""
