"""One package a chapter: which data, which models, which printed values to check."""
