"""Trend, serial correlation, outliers and the MCF: what the data say before any model is fitted."""
