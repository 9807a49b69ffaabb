"""Estimates of the reliability curve that assume no model."""
