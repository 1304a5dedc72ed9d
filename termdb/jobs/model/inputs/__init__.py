"""Write a model as the input of an atomic structure code, with one file for each code."""
