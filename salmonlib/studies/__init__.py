"""One package a chapter: which data, which models, which printed values to check."""

__all__ = ["SOURCES"]

SOURCES = ("ossiander1967", "rogers1977", "mueller2011", "cunningham2012", "ruggerone2016")
