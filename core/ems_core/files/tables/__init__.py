"""From a file of any format to a table with known columns."""
