"""Is my data sound?"""
