"""Tables of text and Plotly figures as plain data, from which results describe themselves."""
