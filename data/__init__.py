"""Sample files, and the generator of the synthetic demo mine."""
