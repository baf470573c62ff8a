"""How busy will units be?"""
