"""How fairly are the zones served?"""
