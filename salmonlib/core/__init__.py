"""Age classes, return and brood tables, seasons and lags. No input or output."""
