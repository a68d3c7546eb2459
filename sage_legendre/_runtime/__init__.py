"""Sage's names, arguments, typesetting and parallel work. No mathematics lives here."""
