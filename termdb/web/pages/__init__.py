"""One file for each page, with its pictures and downloads."""
