"""Which plan is better?"""
