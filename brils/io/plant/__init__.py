"""The workbook of `brils template`. Its layout is known, so it is read without any guess."""
