"""Natural modes: their roots, shapes and names, and their paths over speed."""
