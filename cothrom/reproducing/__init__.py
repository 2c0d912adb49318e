"""Checking a report or a study by doing its work again."""
