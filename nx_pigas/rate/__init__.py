"""Placing dampers so that a network is PI-GAS, and with its own values settles at a given rate."""
