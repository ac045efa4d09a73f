"""Formats that other people defined, and that blockshop only reads."""
