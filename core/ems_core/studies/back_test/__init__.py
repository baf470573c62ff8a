"""How far can we trust the model?"""
