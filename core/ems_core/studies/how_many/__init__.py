"""How many units should be sent?"""
