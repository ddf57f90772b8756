"""Tests of conditions that were dealt to trials or subjects, on any features of those items."""
