"""Can a learned policy do better?"""
