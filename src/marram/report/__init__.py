"""Results as terminal text, one HTML file or a workbook."""
