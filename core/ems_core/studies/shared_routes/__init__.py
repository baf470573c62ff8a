"""Which two units are the safest pair?"""
