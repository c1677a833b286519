"""Mueller (2011): does the age of the parents shape the run they produce?"""
