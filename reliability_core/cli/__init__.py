"""The `minerel` command."""
