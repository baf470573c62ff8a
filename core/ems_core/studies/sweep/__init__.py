"""How many units do we need?"""
