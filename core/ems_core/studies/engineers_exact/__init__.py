"""How close to the best are the engineers' rules?"""
