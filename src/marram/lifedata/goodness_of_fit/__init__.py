"""Tests of whether a family suits the records, and whether pooled sources are alike."""
