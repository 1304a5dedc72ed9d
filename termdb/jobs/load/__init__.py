"""The job of `load`, which reads the levels in files and stores them as level lists."""
