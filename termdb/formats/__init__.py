"""Files in (lists, NIST, FAC, CHIANTI, spreadsheets) and out (CSV, JSON, text, Parquet)."""
