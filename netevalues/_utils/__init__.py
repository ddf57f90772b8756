"""What every layer needs: errors, notes, words, arrays and optional libraries."""
