"""How long do our drives take?"""
