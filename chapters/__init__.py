"""The chapters, and the calls that a chapter shares with its appendix."""
