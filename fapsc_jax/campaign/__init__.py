"""Campaigns: many keyed runs from one file, kept in one folder. docs/campaigns.md is the manual."""
