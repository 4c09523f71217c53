"""The SYNTHETIC demo mine. It shares no code with the product, so estimates can be held against its true values."""
