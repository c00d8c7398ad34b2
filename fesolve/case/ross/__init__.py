"""Rotors from ROSS 2 and 3, as the tables of a case with notes on what was not carried over.

`saved` reads the file that ROSS writes, and `workbook` reads ROSS's Excel tables into the same
elements. `shaft` and `bearings` turn those into tables, and `importer` puts them together.
"""

from fesolve.case.ross.importer import read_ross
