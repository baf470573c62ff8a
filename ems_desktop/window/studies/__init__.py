"""Asking a question: the list of studies, their forms, and running them."""
