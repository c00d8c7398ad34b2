"""Result files, ParaView fields, plots and the report."""
