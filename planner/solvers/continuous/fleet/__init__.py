"""Keeping agents apart."""
