"""Results as tables for people, the HTML report and the Excel workbook."""
