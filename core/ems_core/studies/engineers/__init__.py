"""Where should engineers wait, and who should go?"""
