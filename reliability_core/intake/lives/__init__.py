"""Tables of component lives: what their columns and codes mean, and the lives that they give."""
