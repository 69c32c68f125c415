"""Stochastic trajectories around a scenario, and the ranges that they give."""
