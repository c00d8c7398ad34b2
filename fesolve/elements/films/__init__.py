"""Thin films of liquid between the shaft and the casing: journal bearings and annular seals."""
