"""How should spare parts be run?"""
