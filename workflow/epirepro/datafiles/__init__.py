"""Tables of measured values, read from CSV files and workbooks as people save them."""
