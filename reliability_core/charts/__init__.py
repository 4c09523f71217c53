"""Results as plotly figures in one theme, for the pages and the report alike."""
