"""Municipalities' base population and rates."""
