"""Studies, tables, work orders and Open-PSA XML, read with file and line kept for errors."""
