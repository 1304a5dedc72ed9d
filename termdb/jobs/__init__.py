"""Work that joins the engine, the files and the database."""
