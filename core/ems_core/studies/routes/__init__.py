"""How far can a unit drive in time?"""
