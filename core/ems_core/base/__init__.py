"""What all the rest share: errors, fields, progress, words, child processes and executors."""
