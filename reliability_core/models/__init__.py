"""The intensity model: its form, likelihood, fitting, checking and prediction; and life distributions."""
