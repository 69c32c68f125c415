"""Inputs against each other, and results against their accounts and against the world."""
